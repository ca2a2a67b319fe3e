//! The columns of an equipment list and of a packing list, and the headings that name them.

use std::sync::LazyLock;

use super::captions::is_iso_number;
use crate::import::cells::{has_digit, is_date_or_time};
use crate::import::columns::{ColumnMeaning, FieldRole, FieldSpec, Guess, NEVER, Schema, ValueFit};
use crate::import::items::fit::{self, fits, graded, is_code};
use crate::import::items::{self, ItemColumn};
use crate::jdtav::format::{Format, without_separators};
use crate::jdtav::{SummaryField, SummaryKind};
use crate::reader::TagId;
use crate::work_list::RowField;

/// What a column of an equipment list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VehicleColumn {
    Shipment(RowField),
    TagName,
    /// Only to notice a row that stands for several pieces.
    Quantity,
    /// Only to notice a row that stands for people.
    Passengers,
}

impl VehicleColumn {
    pub const fn of(field: SummaryField) -> Self {
        Self::Shipment(RowField::Summary(field))
    }

    pub const fn row_field(self) -> Option<RowField> {
        match self {
            Self::Shipment(field) => Some(field),
            _ => None,
        }
    }
}

/// What a column of a packing list for several containers holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ContainerColumn {
    Shipment(RowField),
    /// The four letters of a container's number, where they have a column of their own.
    Owner,
    Item(ItemColumn),
}

impl ContainerColumn {
    pub const fn row_field(self) -> Option<RowField> {
        match self {
            Self::Shipment(field) => Some(field),
            _ => None,
        }
    }

    pub const fn item(self) -> Option<ItemColumn> {
        match self {
            Self::Item(column) => Some(column),
            Self::Shipment(_) | Self::Owner => None,
        }
    }
}

impl ColumnMeaning for VehicleColumn {
    const KIND: &'static str = "vehicles";

    fn schema() -> &'static Schema<Self> {
        /// Words of the columns that stand beside ours.
        const FOREIGN: &str = "COST PRICE VALUE WEIGHT LB LBS KG TON CUBE VOLUME LENGTH WIDTH \
                               HEIGHT SIZE DATE TIME DAY YEAR STATUS PAGE OWNER DRIVER OPERATOR \
                               PHONE NSN DESCRIPTION NAME QUANTITY";
        static SCHEMA: LazyLock<Schema<VehicleColumn>> =
            LazyLock::new(|| Schema::new(vehicle_fields(), FOREIGN));
        &SCHEMA
    }
}

impl ColumnMeaning for ContainerColumn {
    const KIND: &'static str = "containers";

    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<ContainerColumn>> = LazyLock::new(|| {
            let own = container_fields()
                .into_iter()
                .map(|field| field.map(ContainerColumn::Shipment));
            let of_items = items::fields::fields()
                .into_iter()
                .filter(|field| field.meaning != ItemColumn::LeadTcn)
                .map(|field| field.map(ContainerColumn::Item));
            let is_owner = |cell: &str| graded(cell.len() == 4 && !has_digit(cell), false);
            let owner = FieldSpec {
                names: &[("CONTAINER OWNER, CONTAINER PREFIX, OWNER CODE", 116)],
                loose_names: &[("OWNER, PREFIX", 90)],
                ..FieldSpec::new(ContainerColumn::Owner, "owner", "Container owner", is_owner)
            };
            Schema::new(
                own.chain([owner]).chain(of_items).collect(),
                items::fields::FOREIGN,
            )
        });
        &SCHEMA
    }
}

/// A code of this shape. Anything else may be a faulty one.
fn coded(format: Format, cell: &str) -> ValueFit {
    graded(fits(format, cell), true)
}

fn tag_id(cell: &str) -> ValueFit {
    graded(cell.parse::<TagId>().is_ok() || is_code(cell, 8), true)
}

/// `Box` and `Drum` under "Container" say how an item is packed.
pub fn container(cell: &str) -> ValueFit {
    let plain = without_separators(cell);
    if is_iso_number(&plain) {
        return ValueFit::Distinctive;
    }
    let is_number = (5..=16).contains(&plain.len()) && has_digit(cell) && !is_date_or_time(cell);
    graded(is_number, fit::unit(cell) < ValueFit::Good)
}

fn of_summary(
    form: SummaryKind,
    id: SummaryField,
    names: &'static [(&'static str, i32)],
    fit: fn(&str) -> ValueFit,
) -> FieldSpec<RowField> {
    let field = form
        .field(id)
        .expect("the schemas name only their form's fields");
    FieldSpec {
        names,
        qualifiers: &[("NUMBER CODE ID", 0)],
        ..FieldSpec::new(id.into(), field.key, field.label, fit)
    }
}

/// Those that both forms have.
fn common_fields(form: SummaryKind) -> [FieldSpec<RowField>; 4] {
    use SummaryField as F;
    const ABOUT_PORTS: &[(&str, i32)] = &[("PORT CODE FROM SEA AIR POE POD", 0)];
    let port = |cell: &str| coded(Format::Port, cell);
    let poe = &[(
        "POE, APOE, SPOE, EMBARKATION, FROM PORT, ORIGIN PORT, LOAD PORT",
        100,
    )];
    let pod = &[(
        "POD, APOD, SPOD, DEBARKATION, DESTINATION PORT, DISCHARGE PORT",
        100,
    )];
    let cargo_type = &[
        ("CARGO TYPE, TYPE CARGO", 108),
        ("HAZMAT, HAZ, HAZARDOUS", 100),
    ];
    [
        FieldSpec {
            names: &[("TAG ID, RFID", 108), ("TAG NUMBER, TAG SERIAL", 100)],
            loose_names: &[("TAG", 90)],
            qualifiers: &[
                ("TAG ID NUMBER ACTIVE AIT ITV RF RFID SERIAL", 0),
                ("ASSET SERVICE", NEVER),
            ],
            ..FieldSpec::new(RowField::Tag, "tag", "Tag ID", tag_id)
        },
        FieldSpec {
            loose_names: &[("FROM, ORIGIN", 84)],
            qualifiers: ABOUT_PORTS,
            ..of_summary(form, F::Poe, poe, port)
        },
        FieldSpec {
            loose_names: &[("DESTINATION", 84)],
            qualifiers: ABOUT_PORTS,
            ..of_summary(form, F::Pod, pod, port)
        },
        FieldSpec {
            qualifiers: &[("CODE", 0), ("CLASS", NEVER)],
            ..of_summary(form, F::Hazmat, cargo_type, fit::anything)
        },
    ]
}

fn vehicle_fields() -> Vec<FieldSpec<VehicleColumn>> {
    use SummaryField as F;
    /// A row may have its trailer's numbers beside its own.
    const TOWED: (&str, i32) = ("TRAILER TOWED", -50);
    let form = SummaryKind::UnitMovement;
    let field = |id, names, fit| of_summary(form, id, names, fit);
    let identifying = |id, names, fit| FieldSpec {
        role: FieldRole::Identifies,
        ..field(id, names, fit)
    };
    let uic = &[("UIC, UNIT IDENTIFICATION, UNIT ID, UNIT CODE", 100)];
    let bumper = &[
        ("BUMPER", 108),
        ("ADMIN, ADMINISTRATIVE, VEHICLE NUMBER, VEHICLE ID", 100),
    ];
    let equipment = &[
        ("NOMENCLATURE, ITEM NAME, EQUIPMENT NAME", 100),
        ("DESCRIPTION", 116),
    ];
    let serial = &[("SERIAL", 116), ("SN", 108), ("VIN", 90)];
    let own = [
        FieldSpec {
            qualifiers: &[("NUMBER SHIPMENT LEAD UNIT PRIME MOVER", 0), TOWED],
            guess: Guess::WithoutHeadings(58),
            ..identifying(F::Tcn, &[("TCN, TRANSPORTATION CONTROL", 100)], fit::tcn)
        },
        field(F::Uln, &[("ULN, UNIT LINE", 100)], |cell| {
            coded(Format::Uln, cell)
        }),
        FieldSpec {
            loose_names: &[("UNIT", 100)],
            qualifiers: &[("UNIT CODE NUMBER OWNING", 0)],
            ..field(F::Uic, uic, |cell| {
                graded(fits(Format::Uic, cell) && is_code(cell, 6), true)
            })
        },
        FieldSpec {
            qualifiers: &[("NUMBER ID VEHICLE ADMIN PRIME MOVER", 0), TOWED],
            ..identifying(F::Bumper, bumper, fit::serial)
        },
        identifying(F::Sun, &[("SUN, SHIPMENT UNIT", 100)], fit::serial),
        FieldSpec {
            loose_names: &[("EQUIPMENT, VEHICLE, ITEM, CARGO", 90), ("NAME", 83)],
            qualifiers: &[
                ("EQUIPMENT ITEM VEHICLE CARGO NAME TYPE", 0),
                ("UNIT LIN", -40),
                TOWED,
            ],
            guess: Guess::Anywhere(50),
            ..identifying(F::Equipment, equipment, fit::name)
        },
        FieldSpec {
            qualifiers: &[("NUMBER EQUIPMENT VEHICLE MAKE", 0), TOWED],
            ..field(F::Model, &[("MODEL", 100)], fit::anything)
        },
        FieldSpec {
            loose_names: &[("REG NUMBER, REGISTRATION, USA NUMBER", 84)],
            qualifiers: &[
                ("NUMBER EQUIPMENT VEHICLE VIN REG REGISTRATION", 0),
                ("TAG", NEVER),
                TOWED,
            ],
            is_like_numbering: true,
            ..identifying(F::Serial, serial, fit::serial)
        },
        FieldSpec {
            loose_names: &[("LINE ITEM", 84)],
            qualifiers: &[("NUMBER LINE ITEM", 0), ("INDEX SUB", -60)],
            ..field(F::Lin, &[("LIN", 100)], fit::lin)
        },
        FieldSpec {
            loose_names: &[("UNIT, ORGANIZATION", 84)],
            ..field(
                F::UnitName,
                &[("UNIT NAME, UNIT DESIGNATION", 100)],
                fit::anything,
            )
        },
        FieldSpec {
            loose_names: &[("STATION, INSTALLATION", 84)],
            ..field(F::HomeStation, &[("HOME STATION", 100)], fit::anything)
        },
        FieldSpec {
            loose_names: &[("COMMODITY", 84)],
            ..field(F::Commodity, &[("COMMODITY CODE", 100)], |cell| {
                coded(Format::CommodityCode, cell)
            })
        },
        field(
            F::Comment,
            &[("COMMENT", 108), ("REMARK, NOTE", 90)],
            fit::anything,
        ),
    ];
    let of_shipment = own.into_iter().chain(common_fields(form));
    let others = [
        FieldSpec {
            names: &[("TAG NAME", 116)],
            ..FieldSpec::new(
                VehicleColumn::TagName,
                "tag_name",
                "Tag name",
                fit::anything,
            )
        },
        FieldSpec {
            names: &[("QUANTITY", 100)],
            ..FieldSpec::new(
                VehicleColumn::Quantity,
                "quantity",
                "Quantity",
                fit::quantity,
            )
        },
        FieldSpec {
            names: &[("PAX, PASSENGER", 100)],
            qualifiers: &[("NUMBER COUNT QUANTITY", 0)],
            ..FieldSpec::new(
                VehicleColumn::Passengers,
                "passengers",
                "Passengers",
                fit::quantity,
            )
        },
    ];
    of_shipment
        .map(|field| field.map(VehicleColumn::Shipment))
        .chain(others)
        .collect()
}

/// A plain `Weight` or `Pieces` is the item's, so only the container's own are named here.
fn container_fields() -> Vec<FieldSpec<RowField>> {
    use SummaryField as F;
    let form = SummaryKind::Sustainment;
    let field = |id, names, fit| of_summary(form, id, names, fit);
    let gross = |id, names| FieldSpec {
        qualifiers: &[
            ("CONTAINER GROSS TOTAL LB LBS POUND CU FT", 0),
            ("KG ITEM UNIT", NEVER),
        ],
        ..field(id, names, fit::quantity)
    };
    let dodaac = |id, names| FieldSpec {
        qualifiers: &[("DODAAC CODE", 0)],
        ..field(id, names, |cell| {
            graded(fits(Format::Dodaac, cell), is_code(cell, 4))
        })
    };
    let lead_tcn = &[("LEAD TCN, MASTER TCN, PARENT TCN, CONTAINER TCN", 116)];
    let own = [
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("CONTAINER, CONEX, MILVAN, SEAVAN, VAN NUMBER", 100)],
            loose_names: &[("CONT, ISO, VAN, TRICON, QUADCON, ISU, PALLET", 84)],
            qualifiers: &[
                ("NUMBER ID", 16),
                ("ISO SERIAL SN CODE 463", 0),
                ("TCN SEAL PER TAG", NEVER),
            ],
            other_word_points: -40,
            guess: Guess::IfDistinctive,
            ..FieldSpec::new(RowField::Container, "container", "Container", container)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            ..field(F::Tcn, lead_tcn, fit::tcn)
        },
        dodaac(F::Consignee, &[("CONSIGNEE", 100)]),
        dodaac(F::Consignor, &[("CONSIGNOR", 100)]),
        field(F::Carrier, &[("SCAC", 108), ("CARRIER", 100)], |cell| {
            graded(cell.len() <= 4, false)
        }),
        FieldSpec {
            loose_names: &[("PRIORITY", 84)],
            ..field(
                F::Priority,
                &[("TRANSPORTATION PRIORITY, TP", 100)],
                |cell| coded(Format::Priority, cell),
            )
        },
        field(
            F::ShipDay,
            &[("SHIP DATE, SHIP DAY, DATE SHIPPED", 100)],
            fit::anything,
        ),
        gross(F::Pieces, &[("CONTAINER PIECE", 100)]),
        gross(F::Weight, &[("GROSS WEIGHT, CONTAINER WEIGHT", 100)]),
        gross(F::Cube, &[("GROSS CUBE, CONTAINER CUBE", 100)]),
    ];
    own.into_iter().chain(common_fields(form)).collect()
}
