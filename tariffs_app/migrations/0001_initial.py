import django.db.models.deletion
import uuid
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Tariff',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=8, unique=True)),
                ('name', models.CharField(max_length=100)),
                ('time_zone', models.CharField(max_length=64)),
                ('latas', models.JSONField(blank=True, default=dict, verbose_name='LATAs')),
                ('flow_through', models.BooleanField(default=False, help_text='Confirm at once a new, on-net order for the Standard Date that has nothing for a person to read: no remarks, optional features or meet-point carriers.', verbose_name='flow-through')),
                ('stamp', models.UUIDField(default=uuid.uuid4, editable=False)),
            ],
            options={
                'ordering': ['code'],
            },
        ),
        migrations.CreateModel(
            name='Revision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('effective', models.DateField(blank=True, help_text='Empty where the filing shows no date.', null=True)),
                ('filing', models.CharField(max_length=200)),
                ('note', models.TextField(blank=True)),
                ('terms', models.JSONField()),
                ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='revisions', to='tariffs_app.tariff')),
            ],
            options={
                'ordering': ['tariff', 'effective'],
                'constraints': [models.UniqueConstraint(fields=('tariff', 'effective'), name='one_revision_a_day')],
            },
        ),
        migrations.CreateModel(
            name='RateSheet',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('ccna', models.CharField(blank=True, help_text='Empty for the federal rates.', max_length=3, verbose_name='CCNA')),
                ('effective', models.DateField()),
                ('filing', models.CharField(max_length=200)),
                ('terms', models.JSONField()),
                ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='rate_sheets', to='tariffs_app.tariff')),
            ],
            options={
                'ordering': ['tariff', 'ccna', 'effective'],
                'default_permissions': ['view'],
                'constraints': [models.UniqueConstraint(fields=('tariff', 'ccna', 'effective'), name='one_rate_sheet_a_day')],
            },
        ),
        migrations.CreateModel(
            name='ClosureDay',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(help_text='Not a business day from now on. Dates already given do not move.')),
                ('reason', models.CharField(max_length=200)),
                ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='closure_days', to='tariffs_app.tariff')),
            ],
            options={
                'ordering': ['-date'],
                'constraints': [models.UniqueConstraint(fields=('tariff', 'date'), name='one_closure_a_day')],
            },
        ),
    ]
