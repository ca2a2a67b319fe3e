//! Decoding SGTIN-96, against two other codecs.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use tagwright::passive::{Epc, PrefixIndex};

use crate::harness::{BenchResult, command_line, milliseconds, program, report, time_in_turns};
use crate::{data, time_to_finish};

const COUNT: usize = 400_000;

/// Reads all of its input and writes all of its output at once, which is the quickest way for it.
const EPC_TDS: &str = "const tds = require('epc-tds'), fs = require('fs');
    const lines = fs.readFileSync(0, 'latin1').trimEnd().split('\\n');
    fs.writeFileSync(1, lines.map(hex => tds.valueOf(hex).toTagURI()).join('\\n') + '\\n');";

/// The `gs1` crate refuses partition 0, so the prefixes have 6 to 11 digits.
fn sgtin(seed: usize) -> BenchResult<String> {
    let key = format!("3{:012}", data::scrambled(seed) % 1_000_000_000_000);
    let (prefix, item) = key.split_at(6 + seed % 6);
    let uri = format!(
        "urn:epc:tag:sgtin-96:{}.{prefix}.{item}.{}",
        seed % 8,
        data::scrambled(seed + COUNT) >> 26
    );
    Ok(Epc::from_tag_uri(&uri, &PrefixIndex::default())?.to_hex())
}

/// That crate takes bytes, so it is given the standard library's parser.
fn with_gs1_crate(hex: &str) -> BenchResult<String> {
    let bytes = u128::from_str_radix(hex, 16)?.to_be_bytes();
    Ok(gs1::epc::decode_binary(&bytes[4..])
        .map_err(|error| error.to_string())?
        .to_tag_uri())
}

fn time_to_decode(
    values: &[String],
    to_uri: impl Fn(&str) -> BenchResult<String>,
) -> BenchResult<Duration> {
    let start = Instant::now();
    for hex in values {
        black_box(to_uri(hex)?);
    }
    Ok(start.elapsed())
}

pub fn decode(folder: &Path) -> BenchResult {
    let values = (0..COUNT).map(sgtin).collect::<BenchResult<Vec<_>>>()?;
    let index = PrefixIndex::default();
    let times = time_in_turns(
        21,
        || time_to_decode(&values, |hex| Ok(Epc::from_hex(hex, &index)?.tag_uri())),
        || time_to_decode(&values, with_gs1_crate),
    )?;
    let [own, other] = times.map(|time| time.as_nanos() as f64 / COUNT as f64);
    report(
        "Hex to URI in the library",
        format!(
            "{own:.0} ns, {:.1} x the gs1 crate's {other:.0} ns",
            other / own
        ),
        other >= 5.0 * own,
    );

    fs::write(folder.join("hex"), values.join("\n") + "\n")?;
    let time = |command: &mut Command, output: &str| {
        command.stdin(File::open(folder.join("hex"))?);
        command.stdout(File::create(folder.join(output))?);
        time_to_finish(command)
    };
    let times = time_in_turns(
        5,
        || time(command_line(folder).args(["epc", "decode"]), "own"),
        || time(program("node", folder).args(["-e", EPC_TDS]), "other"),
    );
    let [own, other] = times
        .map_err(|error| format!("{error}; epc-tds needs Node.js, and NODE_PATH set to find it"))?
        .map(milliseconds);
    if fs::read(folder.join("own"))? != fs::read(folder.join("other"))? {
        return Err("the two programs disagree".into());
    }
    report(
        "epc decode, whole process",
        format!("{own:.1} ms, {:.1} x epc-tds's {other:.0} ms", other / own),
        other >= 30.0 * own,
    );
    Ok(())
}
