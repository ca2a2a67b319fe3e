//! Tags with one flat memory, before an Identec reader.

use super::*;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::{Capacity, TagState};
use crate::reader::ReaderError;
use crate::reader::identec::frame::IdentecFrame;
use crate::station::inspection::TagView;
use crate::station::storage::images;

fn bench_of(size: usize) -> Bench {
    Bench::new(SimulatedTag::blank(1, TagModel::Full128K).flat(size)).behind(Make::Identec)
}

fn named(records: usize) -> Shipment {
    let mut shipment = Example::Sustainment.shipment();
    shipment.tag_name = "DOCK 3".to_owned();
    shipment.records = (0..records).map(commodity).collect();
    shipment
}

#[test]
fn the_name_and_the_date_take_the_last_21_bytes_and_the_records_what_is_left() {
    let shipment = named(400);
    for (size, limit, records, tcmd) in [
        (653, [0, 1], 1, 0),
        (1880, [0, 12], 12, 0),
        (32_768, [0x01, 0x35], 309, 0),
        (131_071, [0x04, 0x7E], 400, 0),
        (131_072, [0x04, 0x7E], 400, 6),
        (200_000, [0x04, 0x7E], 400, 6),
    ] {
        let (_folder, journal) = Journal::scratch();
        let bench = bench_of(size);
        let mut connection = bench.connect();
        let tag = connection.choose_tag(None).unwrap();
        let what = write(&shipment);
        let changed = change(
            &journal,
            &mut connection,
            &tag,
            &what,
            &Consent::Nothing,
            &mut (),
        );
        assert!(
            changed
                .unwrap()
                .caveat
                .unwrap()
                .contains("not known to read")
        );
        let memory = bench.memory();
        assert_eq!(memory[512..514], limit);
        // Table 2's date is 10 February 2006 at 14:28.
        assert_eq!(
            &memory[size - 21..],
            b"DOCK 3\0\0\0\0\0\0\0\0\0\0\x06\x02\x10\x14\x28"
        );

        let image = read(&mut connection, &tag, Extent::BytesInUse, &mut ()).unwrap();
        let view = TagView::of_tag(tag.id, image);
        assert_eq!(view.reading.findings, []);
        let mut kept = shipment.clone();
        kept.records.truncate(records);
        kept.tcmd.truncate(tcmd);
        assert_eq!(view.reading.shipment, Some(kept));
        let standing = journal.compare(&connection, &tag, &view).unwrap().unwrap();
        assert!(standing.is_unchanged, "{size}: {}", standing.words);
        let entry = journal.register.search("", None).unwrap().remove(0);
        let recorded = journal.register.contents(entry.id).unwrap().capacity;
        assert_eq!(Ok(recorded), tag.capacity());
    }
    let small = bench_of(652);
    assert!(matches!(
        small.apply(&mut small.connect(), &Change::Format),
        Err(WorkError::Reader(ReaderError::TooSmall { size: 652, .. }))
    ));
}

#[test]
fn its_state_shows_without_a_file_type_and_only_harmless_commands_are_sent() {
    let bench = bench_of(8192);
    let mut connection = bench.connect_through(|reader, bytes| {
        let (request, _) = IdentecFrame::parse(bytes).unwrap();
        assert!([0x33, 0x60, 0x61, 0x62, 0x68, 0x69, 0x6A].contains(&request.command));
        reader.answer(bytes)
    });
    let state = |connection: &mut Connection| {
        let image = read(connection, &bench.tag(), Extent::Summary, &mut ()).unwrap();
        jdtav::decode(&image).state
    };
    assert_eq!(state(&mut connection), TagState::Unformatted);
    for (what, wanted) in [
        (Change::Format, TagState::Erased),
        (write(&named(70)), TagState::Written),
        (Change::Erase, TagState::Erased),
        (Change::Wipe, TagState::Erased),
    ] {
        bench.apply(&mut connection, &what).unwrap();
        assert_eq!(state(&mut connection), wanted);
    }
    assert!(bench.memory()[528..8192 - 5].iter().all(|&byte| byte == 0));
    assert!(bench.is_awake());
    drop(connection);
    assert!(!bench.is_awake());
}

#[test]
fn its_image_is_saved_opened_and_mapped_as_that_of_a_flat_tag() {
    let folder = tempfile::tempdir().unwrap();
    for size in [653, 32_768, 125_000, 131_072, 200_000] {
        let bench = bench_of(size);
        let mut connection = bench.connect();
        bench.apply(&mut connection, &write(&named(3))).unwrap();
        let image = read(&mut connection, &bench.tag(), Extent::Everything, &mut ()).unwrap();
        let path = folder.path().join("flat.tag");
        images::save_read(&path, &image).unwrap();
        assert_eq!(images::open(&path).unwrap().image, image);

        let options = WriteOrder {
            at: Some(table_2_time()),
            ..WriteOrder::new(named(3))
        }
        .options(bench.tag().capacity().unwrap());
        let built = jdtav::build(&named(3), options.unwrap()).unwrap();
        images::save_built(&path, &built.image).unwrap();
        assert_eq!(images::open(&path).unwrap().image, image);

        let map = MemoryMap::of_tag(image.clone(), &jdtav::decode(&image));
        assert!(matches!(map.outline.capacity, Capacity::Flat(_)) && map.tree.faults.is_empty());
        assert!(!map.tree.has_gaps());
        let ends = map.tree.regions.iter().map(|region| region.bytes());
        let end = ends.fold(0, |end, bytes| {
            assert_eq!(bytes.start, end, "{size}");
            bytes.end
        });
        assert_eq!(end, image.as_bytes().len());
        if size <= 131_072 {
            assert_eq!(
                map.tree.field_at(size - 1).unwrap().name,
                "Tag name and date"
            );
        }
    }
}
