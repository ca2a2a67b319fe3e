//! Decoding SGTIN-96, against two other codecs.

use std::fs::{self, File};
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use tagwright::passive::{Epc, PrefixIndex};

use crate::harness::{Outcome, command_line, milliseconds, program, race, report};
use crate::{data, time_to_finish};

const COUNT: usize = 400_000;

/// Reads all of its input and writes all of its output at once, which is the quickest way for it.
const EPC_TDS: &str = "const tds = require('epc-tds'), fs = require('fs');
    const lines = fs.readFileSync(0, 'latin1').trimEnd().split('\\n');
    fs.writeFileSync(1, lines.map(hex => tds.valueOf(hex).toTagURI()).join('\\n') + '\\n');";

/// The `gs1` crate refuses partition 0, so the prefixes have 6 to 11 digits.
fn sgtin(seed: usize) -> Outcome<String> {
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
fn with_gs1_crate(hex: &str) -> Outcome<String> {
    let bytes = u128::from_str_radix(hex, 16)?.to_be_bytes();
    Ok(gs1::epc::decode_binary(&bytes[4..])
        .map_err(|error| error.to_string())?
        .to_tag_uri())
}

pub fn decode(folder: &Path) -> Outcome {
    let (values, index) = (
        (0..COUNT).map(sgtin).collect::<Outcome<Vec<_>>>()?,
        PrefixIndex::default(),
    );
    let times = race(21, |rival| {
        let start = Instant::now();
        for hex in &values {
            black_box(if rival == 0 {
                Epc::from_hex(hex, &index)?.tag_uri()
            } else {
                with_gs1_crate(hex)?
            });
        }
        Ok(start.elapsed())
    })?;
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
    let times = race(5, |rival| {
        let mut command = if rival == 0 {
            command_line(folder)
        } else {
            program("node", folder)
        };
        command.args(if rival == 0 {
            ["epc", "decode"]
        } else {
            ["-e", EPC_TDS]
        });
        time_to_finish(
            command
                .stdin(File::open(folder.join("hex"))?)
                .stdout(File::create(folder.join(rival.to_string()))?),
        )
    });
    let [own, other] = times
        .map_err(|error| format!("{error}; epc-tds needs Node.js, and NODE_PATH set to find it"))?
        .map(milliseconds);
    if fs::read(folder.join("0"))? != fs::read(folder.join("1"))? {
        return Err("the two programs disagree".into());
    }
    report(
        "epc decode, whole process",
        format!("{own:.1} ms, {:.1} x epc-tds's {other:.0} ms", other / own),
        other >= 30.0 * own,
    );
    Ok(())
}
