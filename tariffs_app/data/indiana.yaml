# Models a public filing. The format is in docs/tariff-files.md.
code: IN
name: Indiana
time_zone: America/Indiana/Indianapolis
latas:
  330: Evansville
  332: South Bend
  334: Auburn-Huntington
  336: Indianapolis
  338: Bloomington
  937: Richmond
  938: Terre Haute

revisions:
  - effective: 2014-11-07
    filing: Onvoy, LLC Indiana U.R.C. Tariff No. 1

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
      channel_termination_change_is_new: true

    sections:
      ordering: 6.1.A
      engineering: 6.1.B
      interval: 6.2.A
      supplement: 6.2.B
      date_change: 6.2.B.1
      design_change: 6.2.B.2
      expedite: 6.2.B.3
      cancellation: 6.2.C
      commencement: Section 1
      minimum_period: 6.2.D
      individual_case: 4.5

    charges:
      access_order: {name: Access Order, amount: 89.00, section: 6.2.E}
      date_change: {name: Service Date Change, amount: 100.00, section: 6.2.B.1}
      design_change: {name: Design Change, amount: 100.00, section: 6.2.B.2}
      expedite: {name: Expedited Order, amount: 114.00, section: 6.2.B.3}
      cancellation: {name: Cancellation, amount: 50.00, section: 6.2.C}
      installation: {name: Installation, amount: 250.00, section: 6.2.E}

    catalogue:
      misc_service_order:
        name: Miscellaneous Service Order
        amount: 50.00
        section: 6.2.E
        barred_under_pending_order: true
      record: {name: Record Charge, amount: 8.00, section: 3.2.A}
      central_office_connection: {name: Central Office Connection, amount: 20.00, per: line, section: 3.2.B}
      service_connection: {name: Service Connection, amount: 20.00, section: 3.2.C}
      dishonored_check: {name: Dishonored Check, amount: 20.00, section: 3.2.D}
      collection: {name: Collection, amount: 30.00, section: 3.2.E}
      trouble_isolation: {name: Trouble Isolation, amount: 27.00, per: visit, section: 3.2.F}
      service_call:
        name: Service Call
        pricing: timed
        rates: {unit_minutes: 30, day_starts: "08:00", day_ends: "17:00", basic: 15.00, overtime: 20.00, premium: 25.00}
        section: 4.4
      special_construction: {name: Special Construction, pricing: case_by_case, section: 4.3.A}
      termination_liability: {name: Termination Liability, pricing: unexpired_term, section: 4.3.A.2}
      installation_begun: {name: Installation Begun before Cancellation, pricing: capped_cost, section: 2.6.B}
      construction_begun: {name: Construction Begun before Cancellation, pricing: case_by_case, section: 2.6.D}
      overtime: {name: Overtime Labor, pricing: case_by_case, section: 3.1.C}
      restoral: {name: Restoral of Service, pricing: case_by_case, section: 2.12}
      damage: {name: Damage to Facilities, pricing: case_by_case, section: 2.16}
      municipal_fee: {name: Municipal Fee, pricing: case_by_case, section: 2.24}

    billing:
      section: 2.9
      due: {days: 25, section: 2.11.A.1}
      monthly:
        days_in_month: 30
        minimum_months: 1
        longer_minimum: {section: 2.5.B}
        section: 2.9.B
        proration_section: 2.9.A
      advance_payments: {section: 2.7}
      adjustment_limit: {years: 3, section: 2.9.D}
      returned_check_charge: dishonored_check
      disputes: {commission: Indiana Utility Regulatory Commission, section: 2.10.D}
      outages:
        by: hours
        hours: 24
        section: 2.17
        exclusions:
          negligence: {reason: the carrier caused it by negligence or on purpose, section: 2.17.B.1}
          carrier_equipment: {reason: facilities that the carrier supplies caused it, section: 2.17.B.2}
          power_failure: {reason: power that the carrier supplies failed, section: 2.17.B.3}
      nonpayment:
        notice_days: 5
        counts_sundays_and_holidays: false
        never_on: [friday, saturday, sunday, holiday]
        section: 2.11.A.2

    usage:
      piu: {default: 50, notice_business_days: 15, section: 5.4.A}
      wireless: {intra_mta_percent: 50, piu: 50, section: 5.4.A}
      voip: {directions: [terminating], update_months: [1, 4, 7, 10], update_by_day: 15, section: 5.7.A}
      mileage_section: 5.2.D.3
      # `federal` is the filing's Note 1. Such usage waits until the operator loads that rate.
      elements:
        local_switching:
          name: Local Switching
          section: 5.8.A
          routes: [direct, tandem]
          rates: [{rate: federal}]
        shared_port:
          name: End Office Shared Port
          section: 5.8.G
          routes: [tandem]
          direction: terminating
          rates: [{rate: federal}]
        tandem_switching:
          name: Tandem Switching
          section: 5.8.B
          routes: [tandem, tandem_only]
          rates: [{rate: federal}]
        transport_termination:
          name: Tandem Switched Transport Termination
          section: 5.8.C
          per: minute_termination
          routes: [tandem, tandem_only]
          rates: [{rate: federal}]
        transport_facility:
          name: Tandem Switched Transport Facility
          section: 5.8.D
          per: minute_mile
          routes: [tandem, tandem_only]
          rates: [{rate: federal}]
        tandem_port:
          name: Tandem Trunk Port, per DS1
          section: 5.8.E
          per: port_month
          routes: [tandem]
          rates: [{rate: federal}]
        query:
          name: 800 Database Query
          section: 5.8.F
          per: query
          rates:
            - {until: 2022-06-30, rate: 0.004053}
            - {rate: federal}
