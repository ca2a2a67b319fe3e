//! The short texts that are typed or scanned into a field, or given with a flag.

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::LazyLock;

use jiff::civil::date;

use super::input::Input;
use super::{Target, seeds};
use crate::charset::Charset;
use crate::depot::{self, passwords};
use crate::examples::Example;
use crate::field_tree::{Radix, Spaces};
use crate::herd::{self, Allotment};
use crate::import::ItemColumn;
use crate::import::columns::MapRule;
use crate::import::scan::Scanner;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::query::Query;
use crate::jdtav::{self, Shipment, TagImage, TagTime, compose, format, from_tcmd, time};
use crate::passive::animal::{AnimalForm, System};
use crate::passive::gen2::{Password, Tid};
use crate::reader::TagId;
use crate::reader::line::{is_host_alone, tcp_address};
use crate::register::{EntryFilter, Issuer, RangeEnd};
use crate::station::connection::Endpoint;
use crate::{ascii, hex, prose};

/// Queries, dates, scans, TCMD lines, numbers, and the addresses of bytes, readers and servers.
pub const TYPED_TEXT: Target = Target { body, seeds };

const READINGS: [fn(&str); 8] = [query, dates, scans, tcmd, codes, counters, places, server];

/// Each line of the file starts with the digit of its reading, and has `\n` for a line break.
fn seeds() -> Vec<Vec<u8>> {
    let mut lines = seeds::lines("tests/fuzz/seeds/typed_text");
    lines.push(format!("3{}", EXAMPLE.tcmd.join("\n")).into_bytes());
    let with_breaks = |line| {
        String::from_utf8_lossy(line)
            .replace("\\n", "\n")
            .into_bytes()
    };
    lines.iter().map(|line| with_breaks(line)).collect()
}

static EXAMPLE: LazyLock<Shipment> = LazyLock::new(|| Example::Sustainment.shipment());

fn body(input: &[u8]) {
    let mut input = Input(input);
    input.choice(&READINGS)(&input.text());
}

fn assert_is_typed_as_shown<T: FromStr + Display + Debug + PartialEq>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse().ok(), Some(value));
    }
}

fn query(text: &str) {
    if let Ok(query) = text.parse::<Query>() {
        let matches = query.matches(&EXAMPLE);
        assert!(matches.iter().all(|&index| index < EXAMPLE.records.len()));
        _ = (query.doubt(), query.to_string());
    }
    _ = EntryFilter::from(text).spellings();
    _ = text.parse::<MapRule<ItemColumn>>();
}

fn dates(text: &str) {
    assert_is_typed_as_shown::<TagTime>(text);
    if let Ok(time) = text.parse::<TagTime>() {
        assert_eq!(TagTime::from_bcd(time.to_bcd()), Some(time));
    }
    _ = time::nearest_date(text, date(2026, 2, 10));
    if let Some(day) = time::parse_calendar_date(text) {
        assert_eq!(time::parse_calendar_date(&day.to_string()), Some(day));
        assert_eq!(time::nearest_date(&time::julian_day(day), day), Some(day));
        let filter = EntryFilter {
            first_day: Some(day),
            last_day: Some(day),
            ..EntryFilter::from("")
        };
        _ = filter.times();
    }
}

fn scans(text: &str) {
    for mut shipment in [Shipment::default(), Example::Ammunition.shipment()] {
        let mut scanner = Scanner::default();
        for line in text.lines() {
            if let Ok(Some(scanned)) = scanner.take(line, &shipment) {
                shipment.records.extend(scanned.records);
            }
        }
        _ = jdtav::check(&shipment);
    }
}

fn tcmd(text: &str) {
    let mut shipment = Shipment {
        tcmd: text.lines().map(str::to_owned).collect(),
        ..Shipment::default()
    };
    _ = jdtav::check(&shipment);
    from_tcmd::propose(&shipment).apply(&mut shipment);
    _ = jdtav::check(&shipment);
}

fn codes(text: &str) {
    assert_is_typed_as_shown::<TagId>(text);
    assert_is_typed_as_shown::<Tid>(text);
    assert_is_typed_as_shown::<Issuer>(text);
    assert_is_typed_as_shown::<Charset>(text);
    _ = (text.parse::<Password>(), text.parse::<RangeEnd>());
    _ = (format::iso_6346_check_digit(text), format::bare_code(text));
    _ = (compose::container_code(text), compose::tcn_filled(text));
    _ = compose::tcn_for_pallet(text, date(2026, 2, 10));
    _ = (prose::quoted(text), prose::for_terminal(text));
    if let Ok(bytes) = hex::bytes(text) {
        assert_eq!(hex::bytes(&hex::spaced(&bytes)).ok(), Some(bytes));
    }
    if let Ok(plain) = ascii::plain(text) {
        assert!(ascii::is_plain(&plain), "{plain:?}");
    }
}

fn counters(text: &str) {
    let mut lines = text.lines();
    let [count, management, first, last] = [(); 4].map(|()| lines.next().unwrap_or_default());
    _ = ascii::counted_on(management, u64::MAX);
    let mut rows = herd::counted_rows(count, management).unwrap_or_default();
    rows.truncate(10);
    let allotment = Allotment {
        first: first.to_owned(),
        last: last.to_owned(),
    };
    for &system in <System as strum::VariantArray>::VARIANTS {
        _ = allotment.give_ids(&mut rows.clone(), first, &AnimalForm::new(system, ""));
    }
}

fn places(text: &str) {
    static SPACES: LazyLock<Spaces> =
        LazyLock::new(|| MemoryMap::of_write(TagImage::unknown(), false).tree.spaces);
    for radix in [Radix::Decimal, Radix::Hex] {
        if let Ok(offset) = SPACES.parse(text, radix) {
            assert_eq!(
                SPACES.parse(&SPACES.address(offset, radix), radix),
                Ok(offset)
            );
        }
    }
    _ = Endpoint::from(text).to_string();
    _ = is_host_alone(tcp_address(text).unwrap_or(text));
}

/// A connection string, and after it the lines of a password file.
fn server(text: &str) {
    let (text, password_file) = text.split_once('\n').unwrap_or((text, ""));
    let Ok((address, _)) = depot::Address::parse(text) else {
        return;
    };
    _ = (address.keywords(), address.needs_tls(), address.server());
    _ = passwords::find(password_file, &address);
    // This is how the address is kept, and it must hold no password.
    assert_eq!(
        depot::Address::parse(&address.to_string()),
        Ok((address, None))
    );
}
