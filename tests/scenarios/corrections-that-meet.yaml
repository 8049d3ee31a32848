- name: a higher price is not late on the bill that first tells of it
  tariff: NM
  bill_day: 29
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-06 10:00", do: disconnect}
    - {at: "2027-04-10 10:00", do: pay, amount: "889.00"}
    - {at: "2027-04-18 10:00", do: correct_price, monthly: "600.00"}
  until: "2027-04-30 23:00"
  expect:
    refused: []
    balance: "300.00"

- name: nor are restored days
  tariff: NM
  bill_day: 10
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-12 10:00", do: give_notice}
    - {at: "2027-05-17 10:00", do: discontinue}
    - {at: "2027-05-18 10:00", do: pay, amount: "1166.53"}
    - {at: "2027-05-18 10:00", do: restore}
  until: "2027-06-11 23:00"
  expect:
    refused: []
    balance: "530.00"

- name: a month credited in a dispute stays credited though its price falls and rises
  tariff: MI
  bill_day: 10
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-05-12 10:00", do: dispute, bill: 2027-05-10, amount: "300.00"}
    - {at: "2027-05-13 10:00", do: resolve, credit: "300.00"}
    - {at: "2027-05-14 10:00", do: correct_price, monthly: "30.00"}
    - {at: "2027-05-15 10:00", do: correct_price, monthly: "300.00"}
  until: "2027-06-11 23:00"
  expect:
    refused: []
    balance: "1379.00"

- name: a refund is not owed with a bill that never asked for it
  tariff: NM
  steps:
    - {at: "2027-03-02 10:00", do: pay, amount: "100.00"}
    - {at: "2027-03-03 10:00", do: refund}
    - {at: "2027-03-04 10:00", do: adjust, amount: "1000.00"}
    - {at: "2027-05-05 10:00", do: waive, code: adjustment, bill: 2027-04-01}
    - {at: "2027-05-06 10:00", do: return_payment}
  until: "2027-06-02 23:00"
  expect:
    refused: []
    balance: "100.00"

- name: half a bill that is disputed twice bears each month once
  tariff: NM
  steps:
    - {at: "2027-03-01 10:00", do: adjust, amount: "1000.00"}
    - {at: "2027-03-02 10:00", do: dispute, bill: 2027-03-01, amount: "500.00"}
    - {at: "2027-06-29 10:00", do: resolve, credit: "0.00"}
    - {at: "2027-06-30 10:00", do: dispute, bill: 2027-03-01, amount: "500.00"}
    - {at: "2027-09-27 10:00", do: resolve, credit: "0.00"}
  expect:
    refused: []
    balance: "1090.00"

- name: a month that is waived before its restored days are billed
  tariff: MI
  bill_day: 10
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-12 10:00", do: give_notice}
    - {at: "2027-04-20 10:00", do: discontinue}
    - {at: "2027-04-26 10:00", do: restore}
    - {at: "2027-05-03 10:00", do: waive, code: monthly, bill: 2027-04-10}
  until: "2027-06-11 23:00"
  expect:
    refused: []
    balance: "1209.00"

- name: a month that is waived after its restored days are billed
  tariff: MI
  bill_day: 10
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-12 10:00", do: give_notice}
    - {at: "2027-04-20 10:00", do: discontinue}
    - {at: "2027-04-26 10:00", do: restore}
    - {at: "2027-05-12 10:00", do: waive, code: monthly, bill: 2027-04-10}
  until: "2027-06-11 23:00"
  expect:
    refused: []
    balance: "1209.00"

- name: an outage is credited against what a higher price added
  tariff: MI
  bill_day: 10
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-12 10:00", do: correct_price, monthly: "600.00"}
    - {at: "2027-04-13 10:00", do: dispute, bill: 2027-04-10, amount: "300.00", code: monthly}
    - {at: "2027-04-14 10:00", do: resolve, credit: "300.00"}
    - {at: "2027-04-20 10:00", do: outage, hours: 72}
  until: "2027-05-11 23:00"
  expect:
    refused: []
    balance: "1809.00"

- name: outages before the first bill stop at what it will charge
  tariff: NM
  bill_day: 24
  order: {service: special}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-03-23 18:00", do: outage, hours: 8}
    - {at: "2027-03-24 03:00", do: outage, hours: 8}
    - {at: "2027-03-24 12:00", do: outage, hours: 8}
    - {at: "2027-03-24 21:00", do: outage, hours: 8}
  expect:
    refused: []
    balance: "569.00"
