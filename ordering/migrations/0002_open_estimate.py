import foundation.database.columns
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('carriers', '0001_initial'),
        ('ordering', '0001_initial'),
        ('tariffs_app', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='order',
            name='open_estimate',
            field=foundation.database.columns.MoneyColumn(blank=True, decimal_places=2, help_text='A further one, which the carrier may authorize.', max_digits=14, null=True),
        ),
        migrations.AddField(
            model_name='order',
            name='open_justification',
            field=models.TextField(blank=True, help_text='What the further estimate is for.'),
        ),
        migrations.AlterField(
            model_name='supplement',
            name='status',
            field=models.CharField(choices=[('applied', 'Applied'), ('undecided', 'Undecided'), ('approved', 'Approved'), ('denied', 'Denied'), ('replaced', 'Replaced'), ('withdrawn', 'Withdrawn'), ('dropped', 'Dropped'), ('beyond_limit', 'Beyond the limit')], max_length=12),
        ),
        migrations.AddIndex(
            model_name='order',
            index=models.Index(condition=models.Q(('open_estimate__isnull', False)), fields=['carrier'], name='order_estimated'),
        ),
    ]
