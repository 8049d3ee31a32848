from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('billing', '0001_initial'),
        ('carriers', '0001_initial'),
        ('tariffs_app', '0001_initial'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='usageimport',
            name='one_import_per_file',
        ),
        migrations.AddField(
            model_name='usageimport',
            name='fingerprint',
            field=models.CharField(blank=True, help_text='Of its traffic, however the file was saved.', max_length=64),
        ),
        migrations.AddField(
            model_name='usageimport',
            name='first_rejects',
            field=models.JSONField(default=list, help_text='Each a line and a cause.'),
        ),
        migrations.AddField(
            model_name='usageimport',
            name='notes',
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name='usageimport',
            name='reject_file',
            field=models.BinaryField(default=b'', help_text='Gzipped CSV.'),
        ),
        migrations.AddField(
            model_name='usageimport',
            name='withdrawn_by',
            field=models.CharField(blank=True, max_length=301),
        ),
        migrations.AlterField(
            model_name='usageimport',
            name='sha256',
            field=models.CharField(help_text='Of the file, unpacked if it was gzipped.', max_length=64),
        ),
        migrations.AddIndex(
            model_name='usagetotal',
            index=models.Index(condition=models.Q(('account', None)), fields=['source'], name='usage_unassigned'),
        ),
        migrations.AddConstraint(
            model_name='usageimport',
            constraint=models.UniqueConstraint(condition=models.Q(('accepted__gt', 0), ('withdrawn_at', None)), fields=('sha256',), name='one_import_per_file'),
        ),
        migrations.AddConstraint(
            model_name='usageimport',
            constraint=models.UniqueConstraint(condition=models.Q(('accepted__gt', 0), ('withdrawn_at', None), models.Q(('fingerprint', ''), _negated=True)), fields=('fingerprint',), name='one_import_per_content'),
        ),
    ]
