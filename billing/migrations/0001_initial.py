import django.core.validators
import django.db.models.deletion
import foundation.columns
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('carriers', '0001_initial'),
        ('tariffs_app', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Bill',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sequence', models.PositiveIntegerField(help_text='From 1 on each account, without gaps.')),
                ('number', models.CharField(max_length=30, unique=True)),
                ('date', models.DateField(db_index=True)),
                ('at', models.DateTimeField(help_text='The last instant of its date.')),
                ('period_from', models.DateField(help_text="The first day of the period that ends on the bill's date.")),
                ('due_date', models.DateField(help_text='As printed. An extension moves the one in its standing.')),
                ('sender', models.JSONField()),
                ('addressee', models.JSONField()),
                ('notes', models.JSONField(help_text='The terms of payment, and whatever else the carrier is told.')),
                ('entries_after', models.BigIntegerField()),
                ('entries_through', models.BigIntegerField()),
                ('payments_after', models.BigIntegerField()),
                ('payments_through', models.BigIntegerField()),
                ('previous_balance', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('paid', foundation.columns.MoneyColumn(decimal_places=2, help_text='Since the previous bill, less refunds and returned payments.', max_digits=14)),
                ('new_charges', foundation.columns.MoneyColumn(decimal_places=2, help_text='The sum of its lines, credits included.', max_digits=14)),
                ('balance', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('principal', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('penalty', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('credits', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='bills', to='carriers.account')),
                ('revision', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs_app.revision')),
            ],
            options={
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Deposit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(help_text='The day on which it was recorded.')),
                ('received_on', models.DateField()),
                ('amount', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('reference', models.CharField(blank=True, max_length=100)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deposits', to='carriers.account')),
            ],
            options={
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='DepositRate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('effective', models.DateField()),
                ('percent', models.DecimalField(decimal_places=4, max_digits=7, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(100)], verbose_name='percent a year')),
                ('tariff', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs_app.tariff')),
            ],
            options={
                'verbose_name': 'deposit interest rate',
                'ordering': ['effective'],
            },
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('date', models.DateField(help_text="In the tariff's time zone.")),
                ('kind', models.CharField(choices=[('charge', 'Charge'), ('reversal', 'Reversal'), ('waiver', 'Waiver'), ('credit', 'Credit')], default='charge', max_length=12)),
                ('category', models.CharField(choices=[('one_time', 'One-time charges'), ('monthly', 'Monthly charges'), ('usage', 'Usage'), ('allowance', 'Outage credits'), ('adjustment', 'Adjustments'), ('penalty', 'Late payment penalties'), ('interest', 'Interest')], default='one_time', max_length=10)),
                ('code', models.CharField(max_length=40)),
                ('name', models.CharField(max_length=220)),
                ('reason', models.TextField()),
                ('amount', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('section', models.CharField(max_length=40)),
                ('order_id', models.BigIntegerField(blank=True, db_index=True, null=True)),
                ('reference', models.CharField(blank=True, help_text='The order, as the carrier knows it.', max_length=100)),
                ('cause', models.CharField(help_text='Unique, so that nothing posts twice.', max_length=120, unique=True)),
                ('period_from', models.DateField(blank=True, null=True)),
                ('period_to', models.DateField(blank=True, null=True)),
                ('detail', models.JSONField(default=dict, help_text='The figures behind `reason`, for programs.')),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='carriers.account')),
                ('adjusts', models.ForeignKey(blank=True, help_text='The charge that this credits, in whole or in part.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='adjustments', to='billing.entry')),
                ('revision', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tariffs_app.revision')),
                ('settles', models.ForeignKey(blank=True, db_index=False, help_text='The bill that then owes less.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.bill')),
                ('undoes', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='undone_by', to='billing.entry')),
            ],
            options={
                'verbose_name': 'ledger entry',
                'verbose_name_plural': 'ledger entries',
                'permissions': [('post_charge', 'Can post a catalogue charge'), ('waive_charge', 'Can waive a charge'), ('adjust_account', 'Can post an adjustment')],
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Dispute',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('open', 'Open'), ('granted', 'Granted'), ('partly_granted', 'Partly granted'), ('denied', 'Denied'), ('withdrawn', 'Withdrawn')], db_index=True, default='open', max_length=14)),
                ('filed_on', models.DateField()),
                ('reason', models.TextField(blank=True)),
                ('decided_on', models.DateField(blank=True, null=True)),
                ('decision', models.TextField(blank=True)),
                ('part', models.CharField(choices=[('principal', 'Principal'), ('penalty', 'Penalty')], max_length=9)),
                ('amount', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('filed_at', models.DateTimeField()),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('appeal_by', models.DateField(blank=True, help_text='The last day to go to the commission.', null=True)),
                ('credited', foundation.columns.MoneyColumn(decimal_places=2, default=0, max_digits=14)),
                ('penalty_from', models.DateField(blank=True, help_text='When what was not credited began to be late.', null=True)),
                ('overpaid', models.JSONField(default=list, help_text='Each amount to refund, after the day from which it earns.')),
                ('refunded_on', models.DateField(blank=True, help_text='When that was paid back, or credited on a bill.', null=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='carriers.account')),
                ('bill', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='disputes', to='billing.bill')),
                ('line', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='disputes', to='billing.entry')),
            ],
            options={
                'permissions': [('resolve_dispute', 'Can resolve disputes and extend due dates')],
                'abstract': False,
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Extension',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('open', 'Open'), ('granted', 'Granted'), ('partly_granted', 'Partly granted'), ('denied', 'Denied'), ('withdrawn', 'Withdrawn')], db_index=True, default='open', max_length=14)),
                ('filed_on', models.DateField()),
                ('reason', models.TextField(blank=True)),
                ('decided_on', models.DateField(blank=True, null=True)),
                ('decision', models.TextField(blank=True)),
                ('arrived_on', models.DateField()),
                ('due_date', models.DateField(help_text='If it is granted.')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='carriers.account')),
                ('bill', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='extensions', to='billing.bill')),
            ],
            options={
                'verbose_name': 'due date extension',
                'abstract': False,
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='NonpaymentNotice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('given_on', models.DateField()),
                ('amount', foundation.columns.MoneyColumn(decimal_places=2, help_text='Overdue on that day.', max_digits=14)),
                ('delivery', models.CharField(blank=True, help_text='How it was sent.', max_length=100)),
                ('ends_on', models.DateField(help_text='The first day on which the provider may act.')),
                ('orders_refused_on', models.DateField(blank=True, null=True)),
                ('discontinued_on', models.DateField(blank=True, null=True)),
                ('closed_on', models.DateField(blank=True, help_text='When it was paid or withdrawn.', null=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='nonpayment_notices', to='carriers.account')),
            ],
            options={
                'verbose_name': 'notice of non-payment',
                'verbose_name_plural': 'notices of non-payment',
                'permissions': [('act_on_nonpayment', 'Can give notice of non-payment, and act on it')],
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Outage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('open', 'Open'), ('granted', 'Granted'), ('partly_granted', 'Partly granted'), ('denied', 'Denied'), ('withdrawn', 'Withdrawn')], db_index=True, default='open', max_length=14)),
                ('filed_on', models.DateField()),
                ('reason', models.TextField(blank=True)),
                ('decided_on', models.DateField(blank=True, null=True)),
                ('decision', models.TextField(blank=True)),
                ('kind', models.CharField(choices=[('outage', 'Outage'), ('surrender', 'Surrender')], default='outage', max_length=9)),
                ('circuits', models.JSONField(help_text="Each service's id, with its circuit ID.")),
                ('ended_at', models.DateTimeField()),
                ('seconds', models.PositiveIntegerField()),
                ('period_end', models.DateField(help_text='The last day of the billing period in which it ended.')),
                ('exclusion', models.CharField(blank=True, max_length=40)),
                ('credited', foundation.columns.MoneyColumn(decimal_places=2, default=0, max_digits=14)),
                ('shares', models.JSONField(default=dict, help_text='The credit of each service, which counts against its cap.')),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='%(class)ss', to='carriers.account')),
            ],
            options={
                'permissions': [('credit_outage', 'Can credit outages and surrenders')],
                'abstract': False,
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='Payment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField()),
                ('date', models.DateField(db_index=True, help_text='The day on which it was recorded.')),
                ('received_on', models.DateField(help_text='The day on which the money moved.')),
                ('kind', models.CharField(choices=[('payment', 'Payment'), ('advance', 'Advance payment'), ('deposit', 'Deposit credited'), ('refund', 'Refund'), ('returned', 'Returned payment')], default='payment', max_length=8)),
                ('amount', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('method', models.CharField(choices=[('check', 'Check'), ('ach', 'ACH'), ('wire', 'Wire'), ('other', 'Other')], default='other', max_length=5)),
                ('reference', models.CharField(blank=True, help_text="A check's number, or a transfer's.", max_length=100)),
                ('note', models.TextField(blank=True)),
                ('account', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='payments', to='carriers.account')),
                ('bill', models.ForeignKey(blank=True, db_index=False, help_text='The one it names.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='billing.bill')),
                ('deposit', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='credited_by', to='billing.deposit')),
                ('returns', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='returned_by', to='billing.payment')),
            ],
            options={
                'permissions': [('record_payment', 'Can record payments, refunds and deposits')],
                'default_permissions': ['view'],
            },
        ),
        migrations.CreateModel(
            name='RecurringCharge',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('service_id', models.BigIntegerField(db_index=True)),
                ('circuit_id', models.CharField(max_length=53)),
                ('description', models.CharField(max_length=60)),
                ('order_id', models.BigIntegerField(help_text='The order that set the price.')),
                ('reference', models.CharField(max_length=100)),
                ('price', foundation.columns.MoneyColumn(decimal_places=2, max_digits=14)),
                ('minimum', foundation.columns.MoneyColumn(decimal_places=2, help_text='The least that these charges may total.', max_digits=14)),
                ('starts_on', models.DateField()),
                ('ends_on', models.DateField(blank=True, null=True)),
                ('billed_through', models.DateField(blank=True, null=True)),
                ('closed', models.BooleanField(default=False, help_text='Ended, and billed to its end.')),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='carriers.account')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Tally',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('month', models.DateField(help_text='Its first day.')),
                ('measure', models.CharField(max_length=50)),
                ('count', models.IntegerField()),
                ('total', models.BigIntegerField(help_text="In the measure's own unit: cents, days, or times on time.")),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='carriers.account')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.CreateModel(
            name='Standing',
            fields=[
                ('bill', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='standing', serialize=False, to='billing.bill')),
                ('due_date', models.DateField()),
                ('unpaid', foundation.columns.MoneyColumn(decimal_places=2, help_text='Principal and penalty.', max_digits=14)),
                ('withheld', foundation.columns.MoneyColumn(decimal_places=2, help_text='How much of that is under an open dispute.', max_digits=14)),
                ('account', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='carriers.account')),
            ],
            options={
                'default_permissions': (),
            },
        ),
        migrations.AddConstraint(
            model_name='bill',
            constraint=models.UniqueConstraint(fields=('account', 'sequence'), name='one_bill_per_number'),
        ),
        migrations.AddConstraint(
            model_name='bill',
            constraint=models.UniqueConstraint(fields=('account', 'date'), name='one_bill_per_day'),
        ),
        migrations.AddConstraint(
            model_name='depositrate',
            constraint=models.UniqueConstraint(fields=('tariff', 'effective'), name='one_deposit_rate_per_day'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(fields=['account', 'id'], name='entry_by_account'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(condition=models.Q(('settles__isnull', False)), fields=['account'], name='entry_settling'),
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(condition=models.Q(('order_id__isnull', False)), fields=['date', 'code'], name='entry_on_order'),
        ),
        migrations.AddConstraint(
            model_name='nonpaymentnotice',
            constraint=models.UniqueConstraint(condition=models.Q(('closed_on', None)), fields=('account',), name='one_open_notice'),
        ),
        migrations.AddIndex(
            model_name='recurringcharge',
            index=models.Index(condition=models.Q(('closed', False)), fields=['account'], name='recurring_open'),
        ),
        migrations.AddIndex(
            model_name='tally',
            index=models.Index(fields=['month'], name='tally_by_month'),
        ),
        migrations.AddConstraint(
            model_name='tally',
            constraint=models.UniqueConstraint(fields=('account', 'month', 'measure'), name='one_tally_per_month'),
        ),
        migrations.AddIndex(
            model_name='standing',
            index=models.Index(condition=models.Q(('unpaid__gt', 0)), fields=['account', 'due_date'], name='unpaid_bills'),
        ),
    ]
