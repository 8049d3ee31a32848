import carriers.models.user
import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
        ('tariffs_app', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Carrier',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('ccna', models.CharField(help_text="The carrier's three-letter industry code.", max_length=3, unique=True, verbose_name='CCNA')),
                ('address', models.CharField(max_length=200)),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                ('role', models.CharField(choices=[('administrator', 'Administrator'), ('order', 'Can order'), ('view', 'View only')], default='order', help_text="What a carrier's user may do. Staff have groups.", max_length=13)),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
                ('carrier', models.ForeignKey(blank=True, help_text='Leave empty for staff.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='users', to='carriers.carrier')),
            ],
            options={
                'ordering': ['username'],
            },
            managers=[
                ('objects', carriers.models.user.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('prefix', models.CharField(max_length=12, verbose_name='starts with')),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('revoked_at', models.DateTimeField(blank=True, null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'API token',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Invitation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('email', models.EmailField(max_length=254)),
                ('role', models.CharField(choices=[('administrator', 'Administrator'), ('order', 'Can order'), ('view', 'View only')], max_length=13)),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('expires_at', models.DateTimeField()),
                ('carrier', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='invitations', to='carriers.carrier')),
                ('invited_by', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='invitations', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['email'],
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Premises',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('clli', models.CharField(help_text='Eight characters stand for the whole building.', max_length=11, verbose_name='CLLI')),
                ('address', models.CharField(max_length=200)),
                ('on_net', models.BooleanField(default=False, help_text='With facilities in place. Only such premises get the standard interval.', verbose_name='on-net')),
                ('carrier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='premises', to='carriers.carrier')),
            ],
            options={
                'verbose_name_plural': 'premises',
                'ordering': ['clli'],
            },
        ),
        migrations.CreateModel(
            name='Provider',
            fields=[
                ('id', models.PositiveSmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ('name', models.CharField(max_length=100)),
                ('address', models.CharField(blank=True, max_length=200)),
                ('phone', models.CharField(blank=True, max_length=40, verbose_name='order desk telephone')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='order desk email')),
            ],
            options={
                'verbose_name_plural': 'provider',
                'constraints': [models.CheckConstraint(condition=models.Q(('id', 1)), name='one_provider')],
            },
        ),
        migrations.CreateModel(
            name='ReadyMadeGroup',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=150, unique=True)),
                ('granted', models.JSONField(default=list)),
                ('group', models.OneToOneField(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='auth.group')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='RememberedAnswer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=255)),
                ('fingerprint', models.CharField(max_length=64)),
                ('answer', models.JSONField(null=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('user', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Account',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('bill_day', models.PositiveSmallIntegerField(default=1, help_text='A shorter month uses its last day.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(31)])),
                ('billing_name', models.CharField(blank=True, help_text="If not the carrier's own.", max_length=100)),
                ('billing_address', models.CharField(blank=True, help_text="If not the carrier's own.", max_length=200)),
                ('billing_email', models.EmailField(blank=True, help_text="For bills. If empty, the carrier's administrators get them.", max_length=254)),
                ('next_bill_date', models.DateField(blank=True, editable=False, null=True)),
                ('orders_refused', models.BooleanField(default=False, editable=False, verbose_name='orders refused for non-payment')),
                ('tariff', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='accounts', to='tariffs_app.tariff')),
                ('carrier', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='accounts', to='carriers.carrier')),
            ],
            options={
                'verbose_name': 'billing account',
                'constraints': [models.UniqueConstraint(fields=('carrier', 'tariff'), name='one_account_per_tariff', violation_error_message='This carrier already has an account under this tariff.'), models.CheckConstraint(condition=models.Q(('bill_day__range', (1, 31))), name='bill_day_in_month')],
            },
        ),
        migrations.AddConstraint(
            model_name='user',
            constraint=models.CheckConstraint(condition=models.Q(('carrier', None), models.Q(('is_staff', False), ('is_superuser', False)), _connector='OR'), name='staff_or_carrier', violation_error_message="A carrier's user cannot also be staff or a superuser."),
        ),
        migrations.AddConstraint(
            model_name='invitation',
            constraint=models.UniqueConstraint(fields=('carrier', 'email'), name='one_invitation_per_address'),
        ),
        migrations.AddConstraint(
            model_name='premises',
            constraint=models.UniqueConstraint(fields=('carrier', 'clli'), name='one_premises_per_clli'),
        ),
        migrations.AddConstraint(
            model_name='rememberedanswer',
            constraint=models.UniqueConstraint(fields=('user', 'key'), name='one_answer_per_key'),
        ),
    ]
