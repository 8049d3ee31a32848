import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('carriers', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Deadline',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('subject', models.CharField(help_text='What it is about, such as "order:12".', max_length=40)),
                ('kind', models.CharField(max_length=40)),
                ('due_at', models.DateTimeField(db_index=True)),
                ('rank', models.PositiveSmallIntegerField(help_text='Orders the deadlines of one instant, lowest first.')),
                ('failures', models.PositiveIntegerField(default=0)),
                ('error', models.TextField(blank=True)),
                ('retry_at', models.DateTimeField(blank=True, null=True)),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='carriers.account')),
            ],
            options={
                'indexes': [models.Index(fields=['account', 'due_at'], name='deadline_by_account'), models.Index(condition=models.Q(('retry_at__isnull', False)), fields=['retry_at'], name='deadline_failed')],
                'constraints': [models.UniqueConstraint(fields=('subject', 'kind', 'due_at'), name='one_deadline_per_instant')],
            },
        ),
    ]
