//! Zones, clock changes and spellings, under a host whose clock and zone are fixed.

use super::test_host::{check, machine_in, run};
use catena_values::Export;

#[test]
fn the_present_is_local() {
    let program = "NOW TODAY MONDAY SUNDAY 2024-03-31 NEXT";
    let west = "2024-03-31 19:30:15.250000-07:00|2024-03-31|2024-03-25|2024-03-31|2024-03-31";
    let east = "2024-04-01 08:00:15.250000+05:30|2024-04-01|2024-04-01|2024-04-07|2024-04-07";
    assert_eq!(run(&mut machine_in("US/Pacific"), program), west);
    assert_eq!(run(&mut machine_in("Asia/Kolkata"), program), east);
}

#[test]
fn a_value_without_a_zone_is_local() {
    let cases = [
        ("'2024-07-01 12:00' STR>DATETIME '2024-07-01 16:00Z' STR>DATETIME ==", "True"),
        ("2024-07-01 12:00 DATE-TIME>DATETIME", "2024-07-01 12:00:00-04:00"),
        ("0 TIMESTAMP>DATETIME DUP DATETIME>TIMESTAMP", "1969-12-31 19:00:00|0"),
        ("9:00 TIME>STR '9:00Z' >TIME TIME>STR '2024-07-01 9:00Z' STR>DATETIME TIME>STR", "09:00|04:00|05:00"),
        ("9:00 9:00 'UTC' <TZ! SUBTRACT-TIMES 9:00 9:00 'UTC' <TZ! ==", "-18000.0|True"),
    ];
    check(&mut machine_in("America/New_York"), &cases);
}

#[test]
fn clock_changes() {
    let cases = [
        ("2024-03-10 2:30 DATE-TIME>DATETIME", "2024-03-10 02:30:00-05:00"),
        ("2024-11-03 1:30 DATE-TIME>DATETIME", "2024-11-03 01:30:00-05:00"),
        ("'2024-10-27 1:30' STR>DATETIME 'Europe/Dublin' <TZ!", "2024-10-27 01:30:00+00:00"),
        ("'2024-04-07 2:30' STR>DATETIME 'Australia/Sydney' <TZ!", "2024-04-07 02:30:00+10:00"),
        ("2024-03-09 12:00 DATE-TIME>DATETIME 1 +DAYS DUP TIME>STR", "2024-03-10 12:00:00-05:00|13:00"),
        ("'2024-03-09 12:00' STR>DATETIME 1 +DAYS DUP TIME>STR", "2024-03-10 12:00:00|12:00"),
        ("2024-03-10 1:00 DATE-TIME>DATETIME PM", "2024-03-10 13:00:00-04:00"),
        ("'2024-03-10' STR>DATETIME '2024-03-11' STR>DATETIME SUBTRACT-TIMES", "82800.0"),
        ("2024-07-01 2024-01-01 9:00 DATE-TIME>DATETIME DATE-TIME>DATETIME", "2024-07-01 09:00:00-04:00"),
        // The first of the two half past ones.
        ("1730611800 TIMESTAMP>DATETIME DUP DATETIME>TIMESTAMP", "2024-11-03 01:30:00|1730611800"),
    ];
    check(&mut machine_in("America/New_York"), &cases);
}

#[test]
fn rounding() {
    let cases = [
        ("[0.5 1.5 -0.5 -1.5 0.51] 'NOW SWAP NOW SWAP +DAYS SUBTRACT-DATES' MAP", "[0, 2, 0, -2, 1]"),
        ("-1.5 TIMESTAMP>DATETIME DUP DATETIME>TIMESTAMP", "1969-12-31 23:59:58.500000|-1"),
        ("[1.000001 TIMESTAMP>DATETIME]", "[datetime.datetime(1970, 1, 1, 0, 0, 1, 1)]"),
        ("2024-01-01 TRUE +DAYS 2024-01-01 -0.1 +DAYS", "2024-01-02|2023-12-31"),
    ];
    check(&mut machine_in("UTC"), &cases);
}

#[test]
fn the_ends_of_the_calendar() {
    let machine = &mut machine_in("US/Pacific");
    for count in
        ["1e300", "-1e300", "inf", "nan", "9223372036854775807", "-9223372036854775808", "99999999999999999999"]
    {
        for program in ["TODAY # +DAYS", "NOW # +DAYS", "0 TIMESTAMP>DATETIME # +DAYS", "# TIMESTAMP>DATETIME"] {
            assert!(run(machine, &program.replace('#', count)).starts_with("error"), "{program} with {count}");
        }
    }
    let cases = [
        ("0001-01-01 3652058 +DAYS", "9999-12-31"),
        ("0001-01-01 -1 +DAYS", "error: the date would be outside the years 1 to 9999"),
        ("9999-12-31 23:59 DATE-TIME>DATETIME DATETIME>TIMESTAMP TIMESTAMP>DATETIME", "9999-12-31 23:59:00"),
    ];
    check(machine, &cases);
    let last = super::Day::of(jiff::civil::Date::MAX).unwrap().midnight() + 23 * super::HOUR;
    let last = super::Moment::of_reading(&mut *machine.io.host, last, None).unwrap();
    let Export::Tagged(_, text) = catena_values::Object::export(&last) else { panic!("a datetime has a tag") };
    assert_eq!(text.as_str(), Some("10000-01-01T07:00:00.000Z"));
}

#[test]
fn literals() {
    for word in ["0001-01-01", "2024-02-29", "0:00", "23:59", "07:05:59"] {
        assert!(super::literal(word).is_some(), "{word}");
    }
    for word in
        ["0000-01-01", "2023-02-29", "2024-2-09", "2024-02-09x", "24:00", "7:5", "7:60", "007:05", "7:05PM", "é"]
    {
        assert!(super::literal(word).is_none(), "{word}");
    }
}

#[test]
fn spellings() {
    let machine = &mut machine_in("US/Pacific");
    for (text, expected) in [
        ("February 2023", "2023-02-28 00:00:00"),
        ("2023-04", "2023-04-30 00:00:00"),
        ("25/12", "2024-12-25 00:00:00"),
        ("1/2/73", "2073-01-02 00:00:00"),
        ("1/2/74", "1974-01-02 00:00:00"),
        ("Tue 9pm", "2024-03-31 21:00:00"),
        ("June 7 10 pm", "2024-06-07 22:00:00"),
        ("7 jun 10:15", "2024-06-07 10:15:00"),
        ("10:15 JUNE 7", "2024-06-07 10:15:00"),
        ("10:15 PST on 7th of Sept. 2020", "2020-09-07 10:15:00"),
        ("10:15 -03, 2020-Jun-07", "2020-06-07 10:15:00-03:00"),
        ("2020.6.7 , 10:15 AMT", "2020-06-07 10:15:00"),
        ("2020-06-07t10:15pmz", "2020-06-07 22:15:00+00:00"),
        ("20200607T101520-0330", "2020-06-07 10:15:20-03:30"),
        ("sunday jun 7 10:15:20.1234569 CEST 2020", "2020-06-07 10:15:20.123456"),
    ] {
        assert_eq!(run(machine, &format!("'{text}' STR>DATETIME")), expected, "{text}");
    }
    for text in ["Tuesday", "June", "7", "1.5", "June 31", "0000-01-01", "10:15 soon", "10:15+24", "6/7/2020 10", "7 é"]
    {
        assert!(run(machine, &format!("'{text}' STR>DATETIME")).contains(&format!("{text:?}")), "{text}");
    }
}

#[test]
fn quarters_tile_the_calendar() {
    let cases = [
        (
            "[['isoweek' '']] USE-MODULES [2019-12-30 'QUARTER-END 1 +DAYS' 40 <REPEAT] DUP 'QUARTER-START' MAP ==",
            "True",
        ),
        (
            "2026-12-31 QUARTER-END 0001-01-01 QUARTER-START 9999-12-31 0 QUARTER/YEAR",
            "2027-01-03|0001-01-01|[4, 9999]",
        ),
        ("9999-12-31 QUARTER-END", "error: the date would be outside the years 1 to 9999"),
        ("'2024-03-20 9:00' STR>DATETIME QUARTER-START DUP TIME>STR", "2024-01-01 09:00:00|09:00"),
    ];
    check(&mut machine_in("US/Pacific"), &cases);
}
