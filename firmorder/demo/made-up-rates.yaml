# These rates are made up, for the demo. No real tariff files them. Indiana is left out, so that its usage waits.
rates: federal
tariffs: [MI, NM, TX]
sheets:
  - effective: 2020-01-01
    filing: Made-up interstate rates for the demo
    elements:
      local_switching:
        name: Local Switching (made-up rate)
        section: made up
        routes: [direct, tandem]
        rates:
          - {direction: originating, rate: 0.002000}
          - {direction: terminating, rate: 0.000700}
      shared_port:
        name: End Office Shared Port (made-up rate)
        section: made up
        routes: [tandem]
        direction: terminating
        rates: [{rate: 0.000300}]
      tandem_switching:
        name: Tandem Switching (made-up rate)
        section: made up
        routes: [tandem, tandem_only]
        rates: [{rate: 0.001000}]
      transport_termination:
        name: Transport Termination (made-up rate)
        section: made up
        per: minute_termination
        routes: [tandem, tandem_only]
        rates: [{rate: 0.000100}]
      transport_facility:
        name: Transport Facility (made-up rate)
        section: made up
        per: minute_mile
        routes: [tandem, tandem_only]
        rates: [{rate: 0.000020}]
      tandem_port: {name: Tandem Trunk Port (made-up rate), section: made up, per: port_month, rates: [{rate: 100.00}]}
      query: {name: Toll-Free Query (made-up rate), section: made up, per: query, rates: [{rate: 0.000500}]}
