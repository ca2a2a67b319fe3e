//! One suite of scenarios for every driver.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::bench::{on_every_prepared_reader, on_every_reader};
use super::*;
use crate::hex;
use crate::keyed::Keyed;
use crate::passive::animal::{AnimalForm, FlexKind, System};
use crate::passive::bank_map::BankContents;
use crate::reader::uhf::{Region, chafon, m100, memory, mercury};
use crate::register::History;
use crate::register::Outcome;
use crate::simulator::Device;
use crate::simulator::uhf::llrp::SimulatedLlrp;
use crate::station::active::tests::bad_line::FaultyDevice;
use crate::station::connection::Connector;

fn with(write_fault: WriteFault) -> [Gen2Tag; 1] {
    [Gen2Tag {
        write_fault: Some(write_fault),
        ..Gen2Tag::blank(1)
    }]
}

#[test]
fn a_lone_tag_is_written_with_its_length_set_and_the_marks_of_its_last_use_cleared() {
    let mut tag = Gen2Tag::blank(1);
    tag.write(Password::NONE, Bank::Epc, 1, &[0x34, 0x01])
        .unwrap();
    on_every_reader(&[tag], |bench| {
        let form = AnimalForm {
            flex_kind: FlexKind::Text,
            flex: "3-B".into(),
            ..AnimalForm::new(System::Nues, "34AB1234")
        };
        bench.assert_written(&order(form.animal().unwrap()), 0);
        // Eight words, user memory, and the XPC indicator if the tag had it.
        let xpc = u8::from(bench.make.quirks.contains(&Quirk::XpcWords)) << 1;
        assert_eq!(bench.field.tags().all[0].pc_and_epc()[..2], [0x44 | xpc, 0]);
        assert_eq!(bench.outcomes(), [Outcome::Verified]);

        bench.assert_refused(
            &order(case(1)),
            "holds USDA NUES 34AB1234, which would be lost",
        );
        bench.assert_written(
            &EncodeOrder {
                overwrite: Overwrite::Anything,
                ..order(case(1))
            },
            0,
        );
        let mut connection = bench.connect();
        let (tag, _) = connection.choose_tag(None).unwrap();
        let banks = memory::read_banks(connection.reader.as_mut(), &tag, None).unwrap();
        assert_eq!(
            banks,
            bench.field.tags().all[0]
                .banks
                .clone()
                .map(BankContents::Open)
        );
    });
}

#[test]
fn with_no_tag_nothing_is_written() {
    on_every_reader(&[], |bench| {
        bench.assert_refused(&order(case(1)), "No tag is in the field")
    });
}

#[test]
fn twins_are_noticed_even_if_one_drowns_the_other_and_are_written_only_by_tid() {
    for first_always_answers in [false, true] {
        on_every_reader(&[1, 2].map(Gen2Tag::twin), |bench| {
            bench.field.tags().first_always_answers = first_always_answers;
            bench.assert_refused(&order(case(1)), "2 tags are in the field");
            match bench.make.model.key {
                "chafon" | "chafon-ru5102" => {
                    bench.assert_refused(&bench.aimed(order(case(1)), 1), "cannot tell them apart")
                }
                _ => bench.assert_written(&bench.aimed(order(case(1)), 1), 1),
            }
        });
    }
}

#[test]
fn a_twin_is_noticed_in_a_full_field() {
    let tags = Vec::from_iter(
        [1, 2]
            .map(Gen2Tag::twin)
            .into_iter()
            .chain((3..9).map(Gen2Tag::blank)),
    );
    on_every_reader(&tags, |bench| {
        bench.field.tags().first_always_answers = true;
        match bench.make.model.key {
            "chafon" | "chafon-ru5102" => {
                bench.assert_refused(&bench.aimed(order(case(1)), 0), "cannot tell them apart")
            }
            _ => bench.assert_written(&bench.aimed(order(case(1)), 0), 0),
        }
    });
}

#[test]
fn an_identity_that_is_on_another_tag_is_refused_whatever_its_filter() {
    on_every_reader(&[1, 2].map(Gen2Tag::blank), |bench| {
        bench.assert_written(&bench.aimed(order(case(1)), 0), 0);
        bench.assert_refused(
            &bench.aimed(order(case(1)), 1),
            "already on another tag in the field",
        );
        bench.field.tags().all[0].is_present = false;
        let pallet =
            Epc::from_tag_uri("urn:epc:tag:usdod-96:0.2S194.1", &PrefixIndex::default()).unwrap();
        bench.assert_refused(
            &order(pallet),
            &format!("already on tag {}", bench.field.tid(0)),
        );
    });
}

#[test]
fn a_locked_tag_takes_its_own_password_and_no_other_until_it_is_unlocked() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        let guarded = |serial, password, locks| EncodeOrder {
            overwrite: Overwrite::Anything,
            protection: Protection {
                password,
                locks,
                is_permanent: false,
            },
            ..order(case(serial))
        };
        bench.assert_written(&guarded(1, Some(PASSWORD), true), 0);
        assert_eq!(bench.field.tags().all[0].locks, 0b00_10_10_11_00);
        bench.assert_refused(&guarded(2, None, false), "The tag is locked");
        bench.assert_refused(
            &guarded(2, Some(Password([9; 4])), false),
            "password is not this tag's",
        );
        bench.assert_written(&guarded(2, Some(PASSWORD), false), 0);
        assert!(unlock(&bench.journal, &mut bench.connect(), None, Password([9; 4])).is_err());
        unlock(&bench.journal, &mut bench.connect(), None, PASSWORD).unwrap();
        assert_eq!(
            bench.field.tags().all[0].banks[Bank::Reserved as usize],
            [0; 8]
        );
        assert!(bench.has_written(&case(2)));
        bench.assert_written(&guarded(3, None, false), 0);

        let entries = bench.journal.register.search("", None).unwrap();
        let verified = entries
            .iter()
            .rev()
            .filter(|entry| entry.outcome == Outcome::Verified);
        let actions = Vec::from_iter(verified.map(|entry| entry.intent.action.key()));
        assert_eq!(actions, ["encode", "lock", "encode", "unlock", "encode"]);
    });
}

#[test]
fn a_write_whose_lock_fails_is_not_verified_shows_no_password_and_keeps_its_number() {
    on_every_reader(&with(WriteFault::IgnoresLocks), |bench| {
        let locked = EncodeOrder {
            protection: Protection {
                password: Some(PASSWORD),
                locks: true,
                is_permanent: false,
            },
            ..order(case(1))
        };
        assert_eq!(
            bench.write(&locked).unwrap_err().effect,
            EncodeEffect::NotLocked
        );
        assert_eq!(bench.outcomes(), [Outcome::Doubtful; 2]);
        assert_eq!(
            bench.field.tags().all[0].banks[Bank::Reserved as usize],
            [0; 8]
        );
        assert!(!bench.has_written(&case(1)));
        bench.field.lay_another(false);
        bench.assert_refused(&locked, &format!("already on tag {}", bench.field.tid(0)));
    });
}

#[test]
fn a_chip_without_a_password_is_not_written_for_a_lock_that_it_cannot_take() {
    let locked = EncodeOrder {
        protection: Protection {
            password: Some(PASSWORD),
            locks: true,
            is_permanent: false,
        },
        ..order(case(1))
    };
    let tags = SimulatedField::of_blank_tags(1).with_quirks(&[Quirk::NoPassword]);
    let tags = tags.tags().all.clone();
    on_every_reader(&tags, |bench| {
        let set_model = |model: [u8; 4]| {
            bench.field.tags().all[0].banks[Bank::Tid as usize][..4].copy_from_slice(&model);
        };
        bench.assert_refused(&locked, "the Impinj Monza R6, has no access password");
        let error = unlock(&bench.journal, &mut bench.connect(), None, PASSWORD).unwrap_err();
        assert!(matches!(error.cause, EncodeCause::NoPassword));
        set_model([0xE2, 0x80, 0x69, 0x95]);
        bench.assert_refused(&locked, "the NXP UCODE 9, has no access password");
        set_model([0xE2, 0x80, 0x6F, 0xFF]);
        bench.assert_refused(
            &locked,
            "locked with another, or its chip has no access password",
        );
        bench.assert_written(&order(case(1)), 0);
    });
}

#[test]
fn a_short_tid_is_read_whole_and_a_tag_without_one_is_found_again_by_its_epc() {
    for len in [8, 4, 0] {
        let mut tag = Gen2Tag::blank(1);
        tag.banks[Bank::Tid as usize].truncate(len);
        on_every_reader(&[tag], |bench| {
            let written = bench.write(&order(case(1))).unwrap();
            assert_eq!(bench.field.epcs(), [case(1).to_bytes()]);
            assert_eq!(written.tag.tid, (len > 0).then(|| bench.field.tid(0)));
        });
    }
}

#[test]
fn a_tag_that_is_too_small_is_not_touched() {
    let mut tag = Gen2Tag::blank(1);
    tag.banks[Bank::Epc as usize].truncate(16);
    // An old chip, whose TID has no serial number.
    tag.banks[Bank::Tid as usize].truncate(4);
    on_every_reader(&[tag], |bench| {
        let animal = AnimalForm::new(System::Location, "IA123456 123456")
            .animal()
            .unwrap();
        bench.assert_refused(&order(animal), "too small for an identifier of 192 bits");
        bench.assert_written(&order(case(1)), 0);
    });
}

#[test]
fn a_write_that_stops_half_way_is_finished_unless_the_tag_has_left() {
    on_every_reader(&with(WriteFault::StopsAfter(3)), |bench| {
        bench.assert_written(&order(case(1)), 0)
    });
    on_every_reader(&with(WriteFault::LeavesAfter(3)), |bench| {
        assert_eq!(
            bench.write(&order(case(1))).unwrap_err().effect,
            EncodeEffect::Unknown
        );
        assert_eq!(bench.outcomes(), [Outcome::Doubtful]);
        bench.field.lay_another(false);
        bench.assert_refused(
            &order(case(1)),
            &format!("may be on tag {}", bench.field.tid(0)),
        );
    });
}

#[test]
fn a_write_that_reports_success_but_did_not_take_is_a_failure() {
    on_every_reader(&with(WriteFault::IgnoresWrites), |bench| {
        bench.assert_refused(&order(case(1)), "does not keep")
    });
}

#[test]
fn noise_before_every_reply_does_no_harm() {
    let noisy =
        |make: Make, field| FaultyDevice::new(make.reader(field), vec![LineFault::Noise; 500]);
    on_every_prepared_reader(&[Gen2Tag::blank(1)], noisy, |bench| {
        bench.assert_written(&order(case(1)), 0)
    });
}

#[test]
fn a_reader_that_is_unplugged_during_a_write_says_that_the_tag_may_have_changed() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        bench.is_cable_loose.store(true, Ordering::Relaxed);
        let error = bench.write(&order(case(1))).unwrap_err();
        assert!(
            error.lost_reader().is_some() && error.to_string().contains("unplugged"),
            "{error}"
        );
        assert_eq!(error.effect, EncodeEffect::Unknown);
    });
}

#[test]
fn a_reader_that_was_left_streaming_is_detected_and_stopped() {
    let stream = |make: Make, field| {
        let mut device = make.reader(field);
        device.answer(&match make.driver.key() {
            // A ROSpec that starts at once and never ends, and its enabling.
            "llrp" => hex::bytes(
                "0414 0000003E 00000001 00B1 0034 00000007 0000 00B2 0012 00B3 0005 01 \
                 00B6 0009 00 00000000 00B7 0018 0001 0000 00B8 0009 00 00000000 00BA 0007 0001 01 \
                 0418 0000000E 00000002 00000007",
            )
            .unwrap(),
            "mercury" => mercury::frame::request(0x2F, &[0, 0, 1]),
            "m100" => m100::frame::Dialect::M100.request(0x27, &[0x22, 0x27, 0x10]),
            "r200" => m100::frame::Dialect::R200.request(0x27, &[0x22, 0x27, 0x10]),
            "chafon" => chafon::frame::request(0, 0x35, &[1, 2, 4, 2, 6, 0]),
            other => panic!("add the request that makes a {other} reader stream"),
        });
        let streams = |_| {
            std::thread::sleep(Duration::from_millis(60));
            !device.unsolicited().is_empty()
        };
        assert!(make.model.key == "chafon-288" || (0..3).any(streams));
        device
    };
    on_every_prepared_reader(&[Gen2Tag::blank(1)], stream, |bench| {
        let region = if bench.make.driver.is_networked() {
            Region::Us
        } else {
            Region::Eu
        };
        let unknown = UhfSetup {
            driver: None,
            region: Some(region),
            ..bench.setup.clone()
        };
        let facts = Connector::instant()
            .connect_uhf(&unknown, None)
            .unwrap()
            .facts;
        assert_eq!(
            (Some(facts.driver), facts.baud),
            (bench.setup.driver, facts.driver.usual_baud())
        );
        assert!(facts.power <= Some(20) && bench.connect().facts.region == region.name());
        bench.assert_written(&order(case(1)), 0);
    });
}

#[test]
fn a_reader_without_a_region_does_not_transmit() {
    let unset = |make: Make, field| -> Box<dyn Device> {
        if make.driver.is_networked() {
            let mut reader = SimulatedLlrp::new(field);
            reader.standard = 0;
            return Box::new(reader);
        }
        let mut device = make.reader(field);
        device.answer(&match make.driver.key() {
            "mercury" => mercury::frame::request(0x97, &[0]),
            "m100" => m100::frame::Dialect::M100.request(0x07, &[0]),
            "r200" => m100::frame::Dialect::R200.request(0x07, &[0]),
            "chafon" => chafon::frame::request(0, 0x22, &[0, 0]),
            other => panic!("add the request that leaves a {other} reader without a region"),
        });
        device
    };
    on_every_prepared_reader(&[Gen2Tag::blank(1)], unset, |bench| {
        let connect = |region| {
            Connector::instant().connect_uhf(
                &UhfSetup {
                    region,
                    ..bench.setup.clone()
                },
                None,
            )
        };
        if bench.make.driver.is_networked() {
            for region in [None, Some(Region::Us)] {
                let refusal = Some(UhfError::RegionIsReadersOwn(None));
                assert_eq!(connect(region).err(), refusal);
            }
            return;
        }
        assert_eq!(connect(None).err(), Some(UhfError::NeedsRegion));
        assert_eq!(
            connect(Some(Region::Us))
                .unwrap()
                .survey(&[])
                .unwrap()
                .len(),
            1
        );
    });
}

#[test]
fn any_number_of_tags_can_be_cleared_and_a_cleared_tags_number_is_free_again() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        let clear = EncodeOrder {
            overwrite: Overwrite::Anything,
            ..order(Identity::cleared())
        };
        for number in 0..3 {
            bench.assert_written(&order(case(1)), number);
            bench.assert_refused(&order(Identity::cleared()), "would be lost");
            bench.assert_written(&clear, number);
            assert_eq!(bench.field.epcs()[number], [0; 12]);
            bench.field.lay_another(false);
        }
        let entries = bench.journal.register.search("", None).unwrap();
        assert_eq!(entries[0].intent.action.key(), "clear");
        assert_eq!(entries[0].intent.identifier, "urn:epc:id:usdod:2S194.1");
    });
}

#[test]
fn a_tag_is_locked_as_it_is_and_its_reserved_bank_then_shows_as_locked() {
    on_every_reader(&[Gen2Tag::blank(1)], |bench| {
        let epcs = bench.field.epcs();
        let mut connection = bench.connect();
        let tag = lock(&bench.journal, &mut connection, None, PASSWORD).unwrap();
        assert_eq!(bench.field.tags().all[0].locks, 0b00_10_10_11_00);
        assert_eq!(bench.field.epcs(), epcs);
        let wrong = Password([9; 4]);
        let refusal = lock(&bench.journal, &mut connection, None, wrong).unwrap_err();
        assert_eq!(refusal.effect, EncodeEffect::Unchanged);
        assert_eq!(bench.outcomes(), [Outcome::Verified]);

        let mut reserved = |password| {
            let [reserved, ..] =
                memory::read_banks(connection.reader.as_mut(), &tag, password).unwrap();
            reserved
        };
        assert_eq!(reserved(None), BankContents::Locked);
        assert_eq!(reserved(Some(wrong)), BankContents::Locked);
        let passwords = vec![0, 0, 0, 0, 0x11, 0x22, 0x33, 0x44];
        assert_eq!(reserved(Some(PASSWORD)), BankContents::Unlocked(passwords));
    });
}

fn user_order(before: &[u8], after: &[u8]) -> UserMemoryOrder {
    UserMemoryOrder {
        tid: None,
        password: None,
        before: before.to_vec(),
        after: after.to_vec(),
    }
}

#[test]
fn user_memory_is_written_verified_and_recorded_and_leaves_the_identifier_its_tag() {
    let mut large = Gen2Tag::blank(1);
    large.banks[Bank::User as usize] = vec![0; 200];
    on_every_reader(&[large], |bench| {
        bench.assert_written(&order(case(1)), 0);
        let write = |order| write_user_memory(&bench.journal, &mut bench.connect(), &order);
        let mut wanted: Vec<u8> = (1..=200).collect();
        wanted[150..160].fill(0);
        write(user_order(&[0; 200], &wanted)).unwrap();
        assert_eq!(bench.field.tags().all[0].banks[Bank::User as usize], wanted);
        let register = &bench.journal.register;
        let entry = register.search("", None).unwrap().remove(0);
        assert!(entry.is_verified() && entry.intent.label.starts_with("01020304"));
        let carriers = register
            .carriers("urn:epc:id:usdod:2S194.1", false)
            .unwrap();
        assert!(carriers[0].is_certain);

        let stale = write(user_order(&[0; 200], &[7; 200])).unwrap_err();
        assert!(matches!(stale.cause, EncodeCause::UserMemoryChanged));
        bench.field.tags().all[0].locks |= 0b11;
        let locked = write(user_order(&wanted, &[7; 200])).unwrap_err();
        assert!(locked.to_string().contains(" is locked"), "{locked}");
        assert_eq!(locked.effect, EncodeEffect::Unchanged);
    });
}

#[test]
fn user_memory_that_does_not_take_is_never_verified() {
    for (fault, outcome) in [
        (WriteFault::IgnoresWrites, Outcome::Failed),
        (WriteFault::LeavesAfter(2), Outcome::Doubtful),
        (WriteFault::StopsAfter(2), Outcome::Verified),
    ] {
        on_every_reader(&with(fault), |bench| {
            let order = user_order(&[0; 16], &[7; 16]);
            let written = write_user_memory(&bench.journal, &mut bench.connect(), &order);
            let holds_it = bench.field.tags().all[0].banks[Bank::User as usize] == [7; 16];
            assert_eq!(written.is_ok(), holds_it);
            assert_eq!(bench.outcomes(), [outcome]);
        });
    }
}
