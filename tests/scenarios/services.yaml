- name: a disconnect that is carried out late keeps its confirmed date
  tariff: MI
  bill_day: 10
  order: {service: special, quantity: 2}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-02 10:00", do: disconnect, date: 2027-03-02}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-05-17 10:00", do: order_disconnect, date: 2027-05-20}
    - {at: "2027-05-18 10:00", do: disconnect}
    - {at: "2027-07-15 10:00", do: disconnect}
    - {at: "2027-07-16 10:00", do: disconnect, date: 2027-05-18}
  until: "2027-08-12 10:00"
  expect:
    refused: [4, 8, 10]
    balance: "1179.00"

- name: a recorded last day is no later than the confirmed one
  tariff: MI
  bill_day: 10
  order: {service: special, quantity: 2}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "300.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-05-17 10:00", do: order_disconnect, date: 2027-05-20}
    - {at: "2027-07-15 10:00", do: disconnect, date: 2027-06-30}
    - {at: "2027-07-16 10:00", do: disconnect}
  until: "2027-08-12 10:00"
  expect:
    refused: [8]
    balance: "1179.00"

- name: an accepted price is raised before completion, and again after it
  tariff: MI
  bill_day: 10
  order: {service: special, quantity: 2}
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-01 13:00", do: offer, date: 2027-03-22, one_time: "500.00", monthly: "30.00"}
    - {at: "2027-03-01 14:00", do: correct_price, monthly: "150.00"}
    - {at: "2027-03-01 15:00", do: accept}
    - {at: "2027-03-02 10:00", do: design_layout}
    - {at: "2027-03-03 10:00", do: plant_test}
    - {at: "2027-03-04 10:00", do: correct_price, monthly: "150.00"}
    - {at: "2027-03-22 10:00", do: ready}
    - {at: "2027-03-23 10:00", do: accept_service}
    - {at: "2027-04-15 10:00", do: correct_price, monthly: "300.00"}
    - {at: "2027-04-16 10:00", do: discontinue}
    - {at: "2027-04-16 11:00", do: restore}
  until: "2027-05-12 10:00"
  expect:
    refused: [3, 11, 12]
    bills: [[2027-03-10, 2027-04-04, "89.00"], [2027-04-10, 2027-05-05, "745.00"], [2027-05-10, 2027-06-04, "545.00"]]
