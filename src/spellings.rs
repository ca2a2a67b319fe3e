//! Pins the keys that are in users' files, registers and scripts. Renaming a variant must not
//! change them.

use crate::jdtav::{Profile, RecordKind, SummaryKind, TagState};
use crate::keyed::Keyed;
use crate::paperwork::labels::{LabelSize, Resolution};
use crate::passive::animal::{FlexKind, System};
use crate::passive::level::Level;
use crate::passive::scheme::SchemeKind;
use crate::reader::uhf::Region;
use crate::register::{Effect, Holding, Operation, Outcome, Since};
use crate::simulator::uhf::Quirk;
use crate::station::active::work_list::{Paper, RowState};
use crate::station::consignment::PackState;
use crate::station::drivers;

fn keys<T: Keyed>() -> Vec<&'static str> {
    T::VARIANTS.iter().map(|value| value.key()).collect()
}

#[test]
fn files_keep_their_spellings() {
    assert_eq!(
        keys::<Profile>(),
        ["general", "ammunition", "prepositioned"]
    );
    assert_eq!(keys::<SummaryKind>(), ["sustainment", "unit_movement"]);
    assert_eq!(keys::<RecordKind>(), ["commodity", "data"]);
    assert_eq!(keys::<Level>(), ["pallet", "case", "unit_pack"]);
}

#[test]
fn work_lists_and_known_tags_keep_their_spellings() {
    assert_eq!(
        keys::<RowState>(),
        ["faulty", "waiting", "written", "changed"]
    );
    assert_eq!(keys::<Paper>(), ["roster", "contents", "packing-list"]);
    assert_eq!(keys::<Holding>(), ["written", "erased", "unknown"]);
    assert_eq!(keys::<Since>(), ["erased", "rewritten", "perhaps changed"]);
}

#[test]
fn the_register_keeps_its_spellings() {
    assert_eq!(
        keys::<Operation>(),
        [
            "write",
            "erase",
            "format",
            "wipe",
            "encode",
            "lock",
            "unlock",
            "clear",
            "write-user",
            "permanent-lock",
            "label",
            "notice",
            "void"
        ]
    );
    assert_eq!(
        keys::<Outcome>(),
        [
            "under way",
            "verified",
            "failed",
            "doubtful",
            "interrupted",
            "recorded"
        ]
    );
    assert_eq!(
        keys::<Effect>(),
        [
            "done",
            "unchanged",
            "unchanged or erased",
            "erased",
            "erased or done",
            "unknown"
        ]
    );
}

#[test]
fn the_command_line_keeps_its_spellings() {
    assert_eq!(keys::<TagState>(), ["written", "erased", "unformatted"]);
    assert_eq!(
        keys::<SchemeKind>(),
        ["usdod", "sgtin", "sscc", "grai", "giai"]
    );
    assert_eq!(
        keys::<System>(),
        ["ain", "nues", "location", "backtag", "flock"]
    );
    assert_eq!(keys::<FlexKind>(), ["none", "number", "text", "maker"]);
    assert_eq!(keys::<Resolution>(), ["203", "300"]);
    assert_eq!(keys::<LabelSize>(), ["4x6", "4x2"]);
    assert_eq!(
        keys::<PackState>(),
        ["unnumbered", "numbered", "printed", "written", "found"]
    );
    assert_eq!(
        keys::<Region>(),
        [
            "us",
            "eu",
            "china",
            "korea",
            "japan",
            "india",
            "australia",
            "new-zealand"
        ]
    );
}

/// Drivers may be added after these.
#[test]
fn drivers_keep_their_spellings() {
    let active: Vec<_> = drivers::active().map(|driver| driver.key()).collect();
    assert_eq!(active[..1], ["tagwright"]);
    let passive: Vec<_> = drivers::passive().map(|driver| driver.key()).collect();
    assert_eq!(passive[..4], ["mercury", "m100", "r200", "chafon"]);
}

#[test]
fn simulators_keep_their_spellings() {
    let active = drivers::active().flat_map(|driver| driver.models());
    let models: Vec<_> = active.map(|model| model.key).collect();
    assert_eq!(models, ["active", "identec"]);
    let passive = drivers::passive().flat_map(|driver| driver.models());
    let models: Vec<_> = passive.map(|model| model.key).collect();
    assert_eq!(
        models,
        [
            "mercury",
            "mercury-m7e",
            "mercury-nano",
            "m100",
            "r200",
            "chafon",
            "chafon-288",
            "chafon-ru5102",
            "llrp"
        ]
    );
    assert_eq!(
        keys::<Quirk>(),
        [
            "missed-reads",
            "no-password",
            "iso-marked",
            "unspecific-errors",
            "short-tid",
            "xpc-words"
        ]
    );
}
