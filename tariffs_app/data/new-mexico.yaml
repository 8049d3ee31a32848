# Models a public filing. The format is in docs/tariff-files.md.
code: NM
name: New Mexico
time_zone: America/Denver
latas:
  664: New Mexico

revisions:
  - effective: 2014-10-07
    filing: Onvoy, LLC New Mexico PRC Tariff No. 2

    holidays:
      [new_years_day, washingtons_birthday, memorial_day, independence_day, labor_day, columbus_day, thanksgiving,
       christmas]

    intervals:
      foc_business_days: 2
      standard_business_days: 10
      plant_test_business_days: 2
      supplement_decision_business_days: 2
      acceptance_business_days: 5

    limits:
      negotiated_months: 6
      date_change_days: 30
      lapse_warning_days: [7, 1]
      expedite_days_before_foc: 5
      expedite_business_days_after_foc: 5
      special_free_cancellation_hours: 48
      provider_late_days: 30
      verbal_confirmation_days: 10
      stale_days: 30
      engineering_cap_percent: 110
      ds1s_per_ds3: 28

    sections:
      ordering: 6.I.A
      engineering: 6.I.B
      interval: 6.II.C
      supplement: 6.II.D
      date_change: 6.II.D.1
      design_change: 6.II.D.2
      expedite: 6.II.D.3
      cancellation: 6.II.E
      commencement: Section 3
      minimum_period: 6.II.F
      individual_case: 5.II.H
      b_links: 5.II.I.2

    charges:
      access_order: {name: Access Order, amount: 89.00, section: 6.II.H}
      date_change: {name: Service Date Change, amount: 100.00, section: 6.II.D.1}
      design_change: {name: Design Change, amount: 100.00, section: 6.II.D.2}
      expedite: {name: Expedited Order, amount: 114.00, section: 6.II.D.3}
      cancellation: {name: Cancellation, amount: 50.00, section: 6.II.E}
      installation: {name: Installation, amount: 250.00, section: 6.II.H.7}

    catalogue:
      misc_service_order:
        name: Miscellaneous Service Order
        amount: 50.00
        section: 6.II.G
        barred_under_pending_order: true
      pic_manual: {name: Manual PIC Change, amount: 5.50, per: change, section: 5.VIII.D.1}
      pic_electronic: {name: Electronic PIC Change, amount: 1.25, per: change, section: 5.VIII.D.1}
      pic_both_manual:
        name: Manual PIC Change, intraLATA and interLATA together
        amount: 2.75
        per: PIC changed
        section: 5.VIII.D.2
      pic_both_electronic:
        name: Electronic PIC Change, intraLATA and interLATA together
        amount: 0.62
        per: PIC changed
        section: 5.VIII.D.2
      damage: {name: Damage to Facilities, pricing: case_by_case, section: 2.III.A}
      special_construction: {name: Special Construction, pricing: case_by_case, section: 6.II.D.3}

    billing:
      section: 2.IV.A.2
      due: {days: 30, by_next_bill: true, moves_to_business_day: true, section: 2.IV.A.2.b}
      late_bill: {days: 20, section: 2.IV.A.2.b}
      late_penalty: {percent: 1.5, section: 2.IV.A.2.b}
      monthly: {days_in_month: 30, minimum_months: 1, section: 2.IV.A.2.a, proration_section: 2.IV.A.3}
      deposits: {months: 2, section: 2.IV.A.1}
      disputes:
        section: 2.IV.A.2.c
        commission: New Mexico Public Regulation Commission
      outages:
        by: days
        hours: 8
        section: 2.IV.D.2
        exclusions:
          negligence: {reason: someone other than the provider was negligent or broke the tariff, section: 2.IV.D.3.a}
          carrier_equipment: {reason: equipment or a service that the provider does not supply failed, section: 2.IV.D.3.b}
          no_access: {reason: the provider was given no access to the site, section: 2.IV.D.3.c}
          agreed_work: {reason: it fell in a time agreed for maintenance or a change, section: 2.IV.D.3.d}
          impaired_use: {reason: the carrier went on using the impaired service, section: 2.IV.D.3.e}
          temporary_discontinuance: {reason: service was suspended under 2.II.A.2, section: 2.IV.D.3.f}
          mass_calling: {reason: the carrier gave no warning of a mass calling event, section: 2.IV.D.3.g}
          government_order: {reason: a government agency ordered the service stopped, section: 2.IV.D.3.h}
      surrender: {unit_minutes: 30, section: 2.IV.D.5}
      nonpayment: {notice_days: 30, may_refuse_orders: true, section: 2.I.H}

    usage:
      piu: {default: 50, notice_business_days: 15, section: 2.III.H}
      unknown_floor: {percent: 7, section: 2.III.H.4}
      wireless: {intra_mta_percent: 50, piu: 50, section: 2.III.K}
      voip: {directions: [terminating], update_months: [1, 4, 7, 10], update_by_day: 15, section: 5.VIII.F}
      mileage_section: 5.II.C.4
      areas: {qwest: Qwest, centurytel: CenturyTel}
      # Within an element, the first rate that fits applies.
      elements:
        direct_access:
          name: Composite Direct Access
          section: 5.VIII.A
          routes: [direct]
          rates:
            - {direction: terminating, rate: 0.000000}
            - {area: qwest, toll_free: true, rate: 0.0009870}
            - {area: qwest, rate: 0.003388}
            - {area: centurytel, toll_free: true, rate: 0.0010595}
            - {area: centurytel, rate: 0.053394}
        tandem_access:
          name: Composite Tandem Switched Access
          section: 5.VIII.A
          routes: [tandem]
          rates:
            - {direction: terminating, affiliate: true, rate: 0.000000}
            - {area: qwest, direction: terminating, rate: 0.000840}
            - {area: qwest, toll_free: true, rate: 0.0009870}
            - {area: qwest, rate: 0.007796}
            - {area: centurytel, direction: terminating, rate: 0.003950}
            - {area: centurytel, toll_free: true, rate: 0.0010595}
            - {area: centurytel, rate: 0.075848}
        tandem_switching:
          name: Tandem Switching
          section: 5.VIII.B
          routes: [tandem_only]
          rates:
            - {direction: terminating, affiliate: true, rate: 0.000000}
            - {direction: originating, toll_free: true, rate: 0.001000}
            - {area: qwest, direction: originating, rate: 0.002545}
            - {area: qwest, direction: terminating, rate: 0.002252}
            - {area: centurytel, direction: originating, rate: 0.002787}
            - {area: centurytel, direction: terminating, rate: 0.001968}
        multiplexing:
          name: Common Transport Multiplexing
          section: 5.VIII.B
          routes: [tandem_only]
          rates:
            - {direction: terminating, affiliate: true, rate: 0.000000}
            - {direction: originating, toll_free: true, rate: 0.000000}
            - {area: qwest, rate: 0.000036}
            - {area: centurytel, direction: originating, rate: none}
            - {area: centurytel, direction: terminating, rate: 0.000361}
        transport_termination:
          name: Tandem Switched Transport Termination
          section: 5.VIII.B
          per: minute_termination
          routes: [tandem_only]
          rates:
            - {direction: terminating, affiliate: true, rate: 0.000000}
            - {direction: originating, toll_free: true, rate: 0.00000}
            - {area: qwest, direction: terminating, rate: 0.000240}
            - {area: qwest, up_to_miles: 8, rate: 0.000180}
            - {area: qwest, up_to_miles: 25, rate: 0.000231}
            - {area: qwest, up_to_miles: 50, rate: 0.000238}
            - {area: qwest, rate: 0.000240}
            - {area: centurytel, direction: originating, rate: 0.000807}
            - {area: centurytel, direction: terminating, rate: 0.000425}
        transport_facility:
          name: Tandem Switched Transport Facility
          section: 5.VIII.B
          per: minute_mile
          routes: [tandem_only]
          rates:
            - {direction: terminating, affiliate: true, rate: 0.000000}
            - {direction: originating, toll_free: true, rate: 0.00000}
            - {area: qwest, direction: terminating, rate: 0.000030}
            - {area: qwest, up_to_miles: 8, rate: 0.000048}
            - {area: qwest, up_to_miles: 25, rate: 0.000027}
            - {area: qwest, up_to_miles: 50, rate: 0.000017}
            - {area: qwest, rate: 0.000015}
            - {area: centurytel, direction: originating, rate: 0.000164}
            - {area: centurytel, direction: terminating, rate: 0.000155}
        query:
          name: Basic 8XX Query
          section: 5.VIII.C
          per: query
          rates:
            - {until: 2022-06-30, rate: 0.003500}
            - {until: 2023-06-30, rate: 0.0018500}
            - {rate: 0.0002000}
