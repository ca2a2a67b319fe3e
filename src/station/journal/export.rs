//! The register's entries for a spreadsheet.

use crate::keyed::Keyed;
use crate::spreadsheet::Spreadsheet;
use crate::station::depot::Listed;

/// Entries as a table for a spreadsheet. Programs read these columns by heading and by position.
pub fn entries_sheet(entries: &[Listed]) -> Spreadsheet {
    let headings = vec![
        "Entry",
        "Time (UTC)",
        "Action",
        "Outcome",
        "Tag",
        "TCN or identifier",
        "Container or hex",
        "Station",
        "User",
        "Reader",
        "Simulated",
        "Detail",
        "Pack or animal",
        "Contents",
    ];
    let row = |Listed { entry, .. }: &Listed| {
        let intent = &entry.intent;
        let id = entry.id.0.to_string();
        let at = entry.at.to_string();
        let simulated = if intent.is_simulated { "yes" } else { "no" };
        let pack = intent.pack.as_ref();
        let contents = pack.map_or("", |pack| &pack.contents);
        let cells: [&str; _] = [
            &id,
            &at,
            intent.action.key(),
            entry.outcome.key(),
            &intent.tag,
            &intent.identifier,
            &intent.label,
            entry.station(),
            &intent.operator.user,
            &intent.reader,
            simulated,
            &entry.detail,
            &intent.subject(),
            contents,
        ];
        cells.map(str::to_owned).to_vec()
    };
    Spreadsheet {
        headings,
        rows: entries.iter().map(row).collect(),
    }
}
