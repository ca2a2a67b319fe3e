//! The columns of an item list, and the headings that name them.

use std::sync::LazyLock;

use super::fit;
use crate::import::columns::{ColumnMeaning, FieldRole, FieldSpec, Guess, NEVER, Schema, ValueFit};
use crate::jdtav::RecordField;

/// What a column of an item list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemColumn {
    Field(RecordField),
    /// Runs through both remarks fields.
    Remarks,
    Serial,
    /// Or a registration number. Stands in for a missing serial number.
    Vin,
    Lot,
    /// Shares the LIN's place on the tag.
    Dodic,
    /// Stands in for a missing TCN.
    LeadTcn,
    /// With `Niin`, a stock number in two columns.
    SupplyClass,
    Niin,
    /// With `PartNumber`, stands in for a missing stock number.
    Cage,
    PartNumber,
    DataHeader,
    DataValue,
}

impl ItemColumn {
    pub const NAME: Self = Self::Field(RecordField::Nomenclature);
    pub const NSN: Self = Self::Field(RecordField::Nsn);
    pub const QUANTITY: Self = Self::Field(RecordField::Quantity);
    pub const UNIT: Self = Self::Field(RecordField::Unit);
}

impl ColumnMeaning for ItemColumn {
    fn schema() -> &'static Schema<Self> {
        static SCHEMA: LazyLock<Schema<ItemColumn>> =
            LazyLock::new(|| Schema::new(fields(), FOREIGN));
        &SCHEMA
    }
}

/// Words of the columns that stand beside ours. `Unit cost` is no unit, and `Lot quantity` no lot.
pub const FOREIGN: &str = "COST PRICE VALUE PERCENT WEIGHT LB LBS KG TON CUBE VOLUME LENGTH WIDTH \
                       HEIGHT SIZE DATE TIME DAY YEAR EXPIRY EXPIRATION FLAG INDICATOR PROFILE \
                       STATUS TYPE CATEGORY IMAGE PHOTO PAGE EAN UPC GTIN ISBN BARCODE HOLDER \
                       OWNER USER PERSON SIGNATURE ADDRESS PHONE EMAIL LOCATION STATION AGENCY \
                       COMPANY VENDOR SUPPLIER CUSTOMER PLANT SECTION ROOM BUILDING BIN UIC \
                       DODAAC QUANTITY COUNT DESCRIPTION NAME";

const fn of_record(field: RecordField, fit: fn(&str) -> ValueFit) -> FieldSpec<ItemColumn> {
    FieldSpec::new(
        ItemColumn::Field(field),
        field.column().key,
        field.column().label,
        fit,
    )
}

fn name() -> FieldSpec<ItemColumn> {
    FieldSpec {
        role: FieldRole::Identifies,
        names: &[
            ("NOMENCLATURE", 116),
            ("ITEM NAME", 116),
            ("DESCRIPTION", 100),
            (
                "COMMON NAME, PRODUCT NAME, PART NAME, MATERIAL NAME, EQUIPMENT NAME, ARTICLE \
                 NAME, ASSET NAME",
                98,
            ),
            ("NSN NAME, SHORT TEXT", 98),
            // With a word that is not known, as in `Entry name`, they are worth a question.
            ("NAME, ITEM", 50),
        ],
        loose_names: &[
            ("CONTENT", 90),
            ("NAME", 83),
            (
                "EQUIPMENT, COMMODITY, CARGO, GOODS, VEHICLE, TOOL, GEAR",
                84,
            ),
            ("ITEM, PRODUCT, ARTICLE, MATERIAL, COMPONENT, ASSET", 82),
            ("EQUIPMENT TYPE, ITEM TYPE, MODEL, PART, LIN NAME", 55),
        ],
        qualifiers: &[
            ("ITEM NSN MATERIAL COMPONENT", 8),
            (
                "PRODUCT PART ARTICLE EQUIPMENT CONTENT COMMODITY CARGO GOODS ASSET PROPERTY NAME \
                 DESCRIPTION",
                0,
            ),
            ("NOMENCLATURE STOCK ISSUED", 0),
            ("FIRST LAST FULL", NEVER),
            // These describe what the item belongs to.
            (
                "LIN MPO END PARENT GENERIC FSC CLASS GROUP CONDITION UNIT BOX CONTAINER",
                -60,
            ),
        ],
        yields: Some(("DESCRIPTION", "NAME")),
        guess: Guess::Anywhere(50),
        ..of_record(RecordField::Nomenclature, fit::name)
    }
}

fn quantity() -> FieldSpec<ItemColumn> {
    FieldSpec {
        role: FieldRole::Counts,
        // DD Form 1750 has what is packed under "Quantity required": its two parts and their total.
        names: &[("QUANTITY", 100), ("QUANTITY REQUIRED TOTAL", 100)],
        loose_names: &[
            ("SHIPPED, NUMBER SHIPPED, PACKED, LOADED", 112),
            ("ONHAND, NUMBER ONHAND", 108),
            ("RECEIVED, NUMBER RECEIVED, ISSUED, NUMBER ISSUED", 106),
            ("STOCK, UNRESTRICTED", 100),
            ("COUNT, NUMBER ITEM, NUMBER UNIT, NUMBER PIECE", 86),
            (
                "PIECE, UNIT, EACH, AVAILABLE, BALANCE, TOTAL, HAVE, INVENTORY, INV",
                82,
            ),
            ("AMOUNT, ACTUAL", 70),
            (
                "AUTHORIZED, REQUIRED, REQUESTED, ORDERED, ALLOWANCE, INITIAL OPERATION, RUNNING \
                 SPARE",
                40,
            ),
        ],
        qualifiers: &[
            ("SHIPPED SHIP SHIPPING SENT PACKED LOADED DELIVERED", 22),
            ("EA EACH", 16),
            ("ONHAND ACTUAL COUNTED", 12),
            ("RECEIVED ISSUED", 10),
            ("TOTAL", 8),
            ("ITEM STOCK PIECE COUNT LOT CURRENT ISSUE", 0),
            ("AVAILABLE", -20),
            ("LB LBS KG", -30),
            ("INITIAL OPERATION RUNNING SPARE", -25),
            (
                "AUTHORIZED REQUIRED REQUESTED REQ REQUISITION REQUISITIONED ORDERED ORDER \
                 ALLOWANCE ALLOWED",
                -55,
            ),
            ("PLANNED EXPECTED NEEDED MTOE BOM PER END", -55),
            (
                "SHORT SHORTAGE MISSING DUE BACK BACKORDER BACKORDERED EXCESS DAMAGED MIN MAX \
                 REORDER VARIANCE",
                -70,
            ),
            ("NOT", NEVER),
        ],
        other_word_points: -25,
        guess: Guess::WithoutHeadings(50),
        ..of_record(RecordField::Quantity, fit::quantity)
    }
}

pub fn fields() -> Vec<FieldSpec<ItemColumn>> {
    use RecordField as F;
    let for_nsn = Some(ItemColumn::NSN);
    vec![
        name(),
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[
                ("DOCUMENT", 116),
                ("REQUISITION, REQ NUMBER", 100),
                ("DTID", 80),
            ],
            qualifiers: &[("NUMBER ID REQUISITION", 0), ("SUFFIX LINE ITEM", -60)],
            guess: Guess::WithoutHeadings(56),
            ..of_record(F::Document, fit::document)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("LIN, LINE ITEM NUMBER LIN", 100)],
            loose_names: &[("LINE ITEM", 84)],
            qualifiers: &[
                ("NUMBER CODE DODIC", 0),
                ("SUB SUBSTITUTE END PARENT", -45),
                ("NOMENCLATURE", NEVER),
            ],
            ..of_record(F::Lin, fit::lin)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("NSN", 108), ("STOCK NUMBER, STOCK CODE", 100)],
            loose_names: &[("STOCK, MATERIAL, MCN", 84)],
            qualifiers: &[
                (
                    "NATIONAL NATO NUMBER STOCK NIIN PART PN MCN MATERIAL ITEM COMPONENT",
                    0,
                ),
                ("END PARENT SUB SUBSTITUTE ALTERNATE OLD PREVIOUS", -50),
                ("DESCRIPTION NOMENCLATURE NAME", -60),
            ],
            guess: Guess::Anywhere(60),
            ..of_record(F::Nsn, fit::nsn)
        },
        FieldSpec {
            names: &[("RIC, ROUTING IDENTIFIER, ROUTING ID", 100)],
            qualifiers: &[("FROM", 20), ("CODE", 0)],
            ..of_record(F::Ric, fit::ric)
        },
        FieldSpec {
            names: &[
                ("UI, UNIT ISSUE, ISSUE UNIT", 116),
                ("UOM, UNIT MEASURE, BUOM, BASE UNIT", 100),
            ],
            loose_names: &[("UNIT", 84)],
            qualifiers: &[("CODE BASE QUANTITY", 0)],
            guess: Guess::WithoutHeadings(58),
            ..of_record(F::Unit, fit::unit)
        },
        quantity(),
        FieldSpec {
            names: &[("CONDITION", 100)],
            loose_names: &[("CC, SCC", 90)],
            qualifiers: &[("CODE", 16), ("SUPPLY ITEM", 0)],
            guess: Guess::WithoutHeadings(50),
            ..of_record(F::Condition, fit::condition)
        },
        FieldSpec {
            names: &[("TCN, TRANSPORTATION CONTROL", 100)],
            qualifiers: &[
                ("SHIPMENT INT INTERMEDIATE ITEM", 16),
                ("NUMBER", 0),
                ("LEAD MASTER PARENT", NEVER),
            ],
            guess: Guess::WithoutHeadings(58),
            ..of_record(F::Tcn, fit::tcn)
        },
        FieldSpec {
            names: &[("REMARK 1, MISC 1, MISCELLANEOUS 1", 120)],
            ..of_record(F::Misc1, fit::anything)
        },
        FieldSpec {
            names: &[("REMARK 2, MISC 2, MISCELLANEOUS 2", 120)],
            ..of_record(F::Misc2, fit::anything)
        },
        FieldSpec {
            names: &[("REMARK", 100), ("COMMENT, NOTE", 84)],
            qualifiers: &[
                ("REMARK COMMENT NOTE ITEM ADDITIONAL", 0),
                ("DELIVERY", NEVER),
            ],
            ..FieldSpec::new(ItemColumn::Remarks, "remarks", "Remarks", fit::anything)
        },
        FieldSpec {
            names: &[("SERIAL", 108), ("SN, SERVICE TAG", 100)],
            qualifiers: &[
                (
                    "NUMBER ITEM MANUFACTURER VIN SN REG REGISTRATION LOT BATCH",
                    0,
                ),
                ("END PARENT", -50),
                ("REQUIRED", NEVER),
            ],
            is_like_numbering: true,
            ..FieldSpec::new(ItemColumn::Serial, "serial", "Serial number", fit::serial)
        },
        FieldSpec {
            names: &[("VIN", 100)],
            loose_names: &[("REG NUMBER, REGISTRATION NUMBER, USA NUMBER", 84)],
            qualifiers: &[("NUMBER", 0), ("SERIAL SN", NEVER)],
            stands_in_for: Some(ItemColumn::Serial),
            ..FieldSpec::new(ItemColumn::Vin, "vin", "VIN or registration", fit::serial)
        },
        FieldSpec {
            names: &[("LOT", 108), ("BATCH", 90)],
            qualifiers: &[
                ("NUMBER CODE ID LOT BATCH AMMO", 0),
                ("SERIAL SN", -30),
                ("PARKING", NEVER),
            ],
            ..FieldSpec::new(ItemColumn::Lot, "lot", "Lot number", fit::serial)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("DODIC, NALC", 100)],
            qualifiers: &[("NUMBER CODE DODIC NALC", 0), ("LIN", NEVER)],
            ..FieldSpec::new(ItemColumn::Dodic, "dodic", "DODIC", fit::lin)
        },
        FieldSpec {
            names: &[("LEAD TCN, MASTER TCN, PARENT TCN", 100)],
            qualifiers: &[("NUMBER", 0)],
            stands_in_for: Some(ItemColumn::Field(F::Tcn)),
            ..FieldSpec::new(ItemColumn::LeadTcn, "lead_tcn", "Lead TCN", fit::tcn)
        },
        FieldSpec {
            names: &[(
                "FSC, FEDERAL SUPPLY CLASS, FEDERAL SUPPLY CLASSIFICATION",
                100,
            )],
            qualifiers: &[("CODE NUMBER", 0)],
            stands_in_for: for_nsn,
            ..FieldSpec::new(ItemColumn::SupplyClass, "fsc", "FSC", fit::supply_class)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("NIIN", 100)],
            // SAP's name for it.
            loose_names: &[("MATERIAL", 100)],
            qualifiers: &[("NUMBER MATERIAL", 0), ("NSN", -30)],
            stands_in_for: for_nsn,
            ..FieldSpec::new(ItemColumn::Niin, "niin", "NIIN", fit::niin)
        },
        FieldSpec {
            names: &[("CAGE, CAGEC, NCAGE", 100)],
            qualifiers: &[("CODE MANUFACTURER", 0)],
            stands_in_for: for_nsn,
            ..FieldSpec::new(ItemColumn::Cage, "cage", "CAGE code", fit::cage)
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("PART NUMBER, PN, MPN", 100)],
            loose_names: &[("PART", 84)],
            qualifiers: &[("MANUFACTURER", 0), ("NSN", -45)],
            stands_in_for: for_nsn,
            ..FieldSpec::new(
                ItemColumn::PartNumber,
                "part",
                "Part number",
                fit::part_number,
            )
        },
        FieldSpec {
            role: FieldRole::Identifies,
            names: &[("DATA ITEM HEADER", 120)],
            loose_names: &[("HEADER", 90)],
            ..FieldSpec::new(
                ItemColumn::DataHeader,
                "header",
                "Data item header",
                fit::anything,
            )
        },
        FieldSpec {
            names: &[("DATA ITEM VALUE", 120)],
            ..FieldSpec::new(
                ItemColumn::DataValue,
                "value",
                "Data item value",
                fit::anything,
            )
        },
    ]
}
