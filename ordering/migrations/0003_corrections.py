import django.db.models.deletion
import foundation.database.columns
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('carriers', '0001_initial'),
        ('ordering', '0002_open_estimate'),
    ]

    operations = [
        migrations.AlterModelOptions(
            name='circuit',
            options={'default_permissions': ['view'], 'permissions': [('correct_circuit', "Can correct a service's circuit ID, commencement and last day"), ('correct_price', 'Can correct the price of a service or an accepted offer')]},
        ),
        migrations.AlterModelOptions(
            name='order',
            options={'default_permissions': ['view'], 'permissions': [('provision_order', "Can take the provider's steps on an order"), ('act_for_carrier', "Can take a carrier's steps on its behalf"), ('undo_step', "Can undo an order's latest step")]},
        ),
        migrations.AddField(
            model_name='circuit',
            name='discontinued_on',
            field=models.DateField(blank=True, help_text='When it was cut off for non-payment. Set for as long as it can be restored.', null=True),
        ),
        migrations.AddField(
            model_name='order',
            name='undo_point',
            field=models.JSONField(blank=True, help_text='The way back, if its latest step can be undone.', null=True),
        ),
        migrations.CreateModel(
            name='FormerId',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(db_index=True, max_length=53)),
                ('circuit', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='former_ids', to='ordering.circuit')),
            ],
            options={
                'ordering': ['pk'],
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='PriceRise',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('old_one_time', foundation.database.columns.MoneyColumn(blank=True, decimal_places=2, max_digits=14, null=True)),
                ('one_time', foundation.database.columns.MoneyColumn(blank=True, decimal_places=2, max_digits=14, null=True)),
                ('old_monthly', foundation.database.columns.MoneyColumn(blank=True, decimal_places=2, max_digits=14, null=True)),
                ('monthly', foundation.database.columns.MoneyColumn(blank=True, decimal_places=2, help_text='For the circuits together.', max_digits=14, null=True)),
                ('reason', models.TextField()),
                ('asked_on', models.DateField()),
                ('status', models.CharField(choices=[('open', 'Open'), ('accepted', 'Accepted'), ('declined', 'Declined'), ('withdrawn', 'Withdrawn'), ('replaced', 'Replaced')], default='open', max_length=9)),
                ('decided_on', models.DateField(blank=True, null=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='carriers.account')),
                ('circuits', models.ManyToManyField(help_text="None if it corrects the order's offer.", related_name='+', to='ordering.circuit')),
                ('order', models.ForeignKey(help_text='It set the price.', on_delete=django.db.models.deletion.PROTECT, related_name='price_rises', to='ordering.order')),
            ],
            options={
                'default_permissions': ['view'],
            },
        ),
    ]
