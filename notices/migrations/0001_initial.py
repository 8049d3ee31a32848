import django.db.models.deletion
import django.utils.timezone
import foundation.clock
import notices.models.outgoing
import uuid
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('carriers', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Delivery',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('uuid', models.UUIDField(default=uuid.uuid4, help_text='The same on every try, so that a receiver can drop repeats.')),
                ('created_at', models.DateTimeField(default=foundation.clock.now)),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('retrying', 'Retrying'), ('sent', 'Sent'), ('failed', 'Failed'), ('kept', 'Kept')], default='waiting', max_length=8)),
                ('next_try_at', models.DateTimeField(blank=True, default=django.utils.timezone.now, null=True)),
                ('give_up_at', models.DateTimeField(default=notices.models.outgoing.end_of_retries)),
                ('tries', models.PositiveIntegerField(default=0)),
                ('error', models.TextField(blank=True, help_text='Why the last try failed.')),
            ],
            options={
                'verbose_name': 'webhook delivery',
                'verbose_name_plural': 'webhook deliveries',
                'default_permissions': ('view', 'change'),
            },
        ),
        migrations.CreateModel(
            name='Attempt',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('url', models.CharField(max_length=500, verbose_name='URL')),
                ('status_code', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('error', models.TextField(blank=True)),
                ('response', models.TextField(blank=True, help_text="The start of the answer's body.")),
                ('milliseconds', models.PositiveIntegerField(blank=True, help_text='Null if the try has not ended.', null=True)),
                ('delivery', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='attempts', to='notices.delivery')),
            ],
            options={
                'ordering': ['-id'],
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Email',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('uuid', models.UUIDField(default=uuid.uuid4, help_text='The same on every try, so that a receiver can drop repeats.')),
                ('created_at', models.DateTimeField(default=foundation.clock.now)),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('retrying', 'Retrying'), ('sent', 'Sent'), ('failed', 'Failed'), ('kept', 'Kept')], default='waiting', max_length=8)),
                ('next_try_at', models.DateTimeField(blank=True, default=django.utils.timezone.now, null=True)),
                ('give_up_at', models.DateTimeField(default=notices.models.outgoing.end_of_retries)),
                ('tries', models.PositiveIntegerField(default=0)),
                ('error', models.TextField(blank=True, help_text='Why the last try failed.')),
                ('to', models.TextField()),
                ('subject', models.TextField()),
                ('body', models.TextField(blank=True)),
                ('secret', models.BooleanField(default=False, help_text='The body may hold a link that signs its reader in.')),
            ],
            options={
                'default_permissions': ('view', 'change'),
                'indexes': [models.Index(condition=models.Q(('next_try_at__isnull', False)), fields=['next_try_at'], name='email_queue'), models.Index(condition=models.Q(('error__gt', '')), fields=['id'], name='email_failing')],
            },
        ),
        migrations.CreateModel(
            name='Endpoint',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('url', models.CharField(max_length=500, verbose_name='URL')),
                ('description', models.CharField(blank=True, max_length=100)),
                ('active', models.BooleanField(default=True, help_text='While false, nothing is queued or sent.')),
                ('removed', models.BooleanField(default=False)),
                ('secret', models.CharField(help_text='Signs each delivery.', max_length=60)),
                ('old_secret', models.CharField(blank=True, max_length=60)),
                ('old_secret_until', models.DateTimeField(blank=True, help_text='Until when the last secret signs too.', null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('carrier', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='carriers.carrier')),
            ],
            options={
                'verbose_name': 'webhook endpoint',
                'default_permissions': (),
            },
        ),
        migrations.AddField(
            model_name='delivery',
            name='endpoint',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='deliveries', to='notices.endpoint'),
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('order_id', models.BigIntegerField(blank=True, db_index=True, null=True)),
                ('reference', models.TextField(blank=True, help_text='The order or bill, as the carrier knows it.')),
                ('kind', models.CharField(max_length=40)),
                ('at', models.DateTimeField()),
                ('date', models.DateField(help_text="In the tariff's time zone.")),
                ('side', models.CharField(choices=[('carrier', 'Carrier'), ('staff', 'Staff'), ('system', 'System')], max_length=8)),
                ('actor', models.CharField(blank=True, max_length=301)),
                ('summary', models.TextField()),
                ('data', models.JSONField(default=dict)),
                ('alert', models.BooleanField(default=False)),
                ('internal', models.BooleanField(default=False, help_text='Never shown to the carrier.')),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='carriers.account')),
            ],
        ),
        migrations.AddField(
            model_name='delivery',
            name='event',
            field=models.ForeignKey(blank=True, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='notices.event'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['account', 'id'], name='event_by_account'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(condition=models.Q(('alert', True)), fields=['id'], name='event_alerts'),
        ),
        migrations.AddIndex(
            model_name='delivery',
            index=models.Index(fields=['endpoint', 'id'], name='delivery_log'),
        ),
        migrations.AddIndex(
            model_name='delivery',
            index=models.Index(condition=models.Q(('next_try_at__isnull', False)), fields=['endpoint', 'next_try_at'], name='delivery_queue'),
        ),
        migrations.AddIndex(
            model_name='delivery',
            index=models.Index(condition=models.Q(('error__gt', '')), fields=['id'], name='delivery_failing'),
        ),
    ]
