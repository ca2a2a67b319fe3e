//! The manual's pictures. Each scene is played and checked in every run of the tests, and with
//! `TAGWRIGHT_PICTURES=1` it is also saved in `docs/pictures`.

mod painter;

use egui::Theme;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};

use super::*;
use crate::jdtav::tests::image_of;
use crate::jdtav::{Record, SummaryField};
use crate::station::storage::images;
pub use painter::Painter;

const CONTROL_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

impl Clerk {
    /// `words` are what the picture is there to show.
    #[track_caller]
    fn picture(&mut self, name: &str, words: &str) -> &mut Self {
        self.wait_for(words).send([Event::PointerGone]);
        if std::env::var_os("TAGWRIGHT_PICTURES").is_some() {
            let path = format!("{}/docs/pictures/{name}.png", env!("CARGO_MANIFEST_DIR"));
            let file = std::fs::File::create(path).unwrap();
            let png =
                PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::NoFilter);
            let picture = self.painter.paint(&self.window.ctx, self.window.output());
            picture.write_with_encoder(png).unwrap();
        }
        self
    }

    fn in_theme(&mut self, theme: Theme) -> &mut Self {
        let name = if theme == Theme::Dark {
            "Dark"
        } else {
            "Light"
        };
        self.click("View").click(name)
    }

    fn example(&mut self, title: &str) -> &mut Self {
        self.click("File").click_containing("Examples").click(title)
    }
}

/// The example's container, with `count` made-up items whose numbers start at `first`.
fn container(first: usize, count: usize) -> Shipment {
    const ITEMS: [(&str, &str); 7] = [
        ("DOOR PANEL", "2540012699123"),
        ("BATTERY", "6140014851472"),
        ("FUEL PUMP", "2910011992355"),
        ("TARPAULIN", "2540011368174"),
        ("BRAKE PAD", "2530014417763"),
        ("GASKET", "5330011704771"),
        ("LAMP UNIT", "6220016517587"),
    ];
    let mut shipment = Example::Sustainment.shipment();
    let model = shipment.records[0].clone();
    let item = |number: usize| {
        let (name, nsn) = ITEMS[number * number % 23 % ITEMS.len()];
        let mut record: Record = model.clone();
        for (field, value) in [
            (RecordField::Nomenclature, name.to_owned()),
            (RecordField::Nsn, nsn.to_owned()),
            (RecordField::Document, format!("HK926A4099{number:04}")),
            (RecordField::Tcn, format!("HK926A4099{number:04}XXX")),
            (
                RecordField::Quantity,
                format!("{:05}", 1 + number * 37 % 180),
            ),
            (RecordField::Misc1, "MARK FOR C CO.".to_owned()),
            (RecordField::Misc2, format!(" BIN {}", number % 40)),
        ] {
            record.set(field, &value);
        }
        record
    };
    shipment.records = (first..first + count).map(item).collect();
    shipment.tcmd.clear();
    shipment
}

#[test]
fn a_shipment_is_written_and_found_in_the_register() {
    let mut clerk = Clerk::with(Example::Sustainment);
    clerk.in_theme(Theme::Light).choose_tag(1).key(Key::F5);
    clerk.picture("shipment", "Written and verified");

    let mut shipment = container(1, 14);
    shipment.records[3].set(RecordField::Nsn, "2540-01-136-8174");
    std::fs::write(clerk.path("container.json"), shipment.to_json()).unwrap();
    clerk.drop_file("container.json").wait_for("1 error");
    clerk
        .control_key(Key::M)
        .click("Commodity 4")
        .picture("commodities", "Row 4");

    clerk.example("Work list of vehicles").key(Key::F5);
    clerk
        .wait_for("Now: B-22")
        .picture("work-list", "10 of 12 written");

    // The entries name this computer and its user.
    let register = rusqlite::Connection::open(clerk.path("home/register.sqlite")).unwrap();
    register
        .execute("UPDATE entries SET station = 'Dock 1', user = 'clerk'", [])
        .unwrap();
    clerk
        .key(Key::F4)
        .control_key(Key::R)
        .wait_for("11 entries");
    clerk
        .click_containing("SW31244112V002MM2")
        .picture("register", "clerk on Dock 1");
}

#[test]
fn tags_are_inspected_and_compared() {
    let mut clerk = Clerk::new();
    let shipment = container(500, 127);
    let mut used = image_of(&container(1, 400));
    used.overlay(&image_of(&shipment));
    images::save_built(&clerk.path("used.tag"), &used).unwrap();
    clerk
        .in_theme(Theme::Dark)
        .drop_file("used.tag")
        .wait_for("left-over records");
    clerk.control_key(Key::F).types("battery");
    clerk.press(CONTROL_SHIFT, Key::F).types("13562\n");
    clerk.picture("inspector", "Legend: Left over");

    let mut repacked = shipment.clone();
    repacked.summary.set(SummaryField::Pod, "PN4");
    repacked.records[1].set(RecordField::Quantity, "00077");
    repacked.records[2].set(RecordField::Quantity, "00120");
    repacked.records.remove(3);
    repacked
        .records
        .insert(5, container(999, 1).records.remove(0));
    let mut clerk = Clerk::new();
    for (name, shipment) in [("at-depot.tag", &shipment), ("repacked.tag", &repacked)] {
        images::save_built(&clerk.path(name), &image_of(shipment)).unwrap();
        clerk
            .drop_file(name)
            .wait_for(&format!("Inspecting: {name}"));
    }
    clerk
        .in_theme(Theme::Light)
        .choose_source(Key::M, "at-depot", "at-depot.tag");
    clerk.click_containing("Difference: Record 3, Quantity");
    clerk.picture("comparing", "3 changed, 1 added, 1 removed");
}

#[test]
fn a_pallet_and_a_consignment_get_passive_tags() {
    let mut clerk = Clerk::among_passive_tags();
    clerk
        .in_theme(Theme::Light)
        .control_key(Key::Num5)
        .types("2s194")
        .control_key(Key::J);
    clerk
        .connect_passive()
        .key(Key::F5)
        .wait_for("Written and verified");
    clerk.picture("passive", "PC word");

    let mut clerk = Clerk::among_passive_tags();
    clerk.in_theme(Theme::Light).connect_passive();
    clerk
        .example("Consignment with passive tags")
        .control_key(Key::M)
        .control_key(Key::Num8);
    clerk.picture("consignment", "Pallet 1");
}
