//! The two summaries (Tables 4 to 7).

use std::ops::Range;

use strum::{IntoStaticStr, VariantArray};

use super::Field;
use super::Status::{Conditional as C, Essential as M, Optional as O, System as S};
use crate::jdtav::codes;

/// Which of the two summaries a tag carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum SummaryKind {
    /// Supplies in a container or on a pallet.
    #[default]
    Sustainment,
    /// A deploying unit's own equipment.
    UnitMovement,
}

/// A value that the clerk enters in a summary. The TCN, the ports, the cargo type and the comment
/// belong to both kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the tables below describe each one")]
pub enum SummaryField {
    Tcn,
    ContainerCode,
    Poe,
    Pod,
    Consignee,
    Priority,
    Hazmat,
    Consignor,
    Carrier,
    ShipDay,
    Pieces,
    Weight,
    Cube,
    Uln,
    Uic,
    Bumper,
    Sun,
    UnitName,
    Equipment,
    Model,
    Serial,
    Lin,
    HomeStation,
    Commodity,
    Comment,
}

impl SummaryField {
    pub(crate) const COUNT: usize = Self::Comment as usize + 1;
}

pub const TYPE: Field = Field::new(1, 1, S, "type", "Summary type")
    .help("S for sustainment, U for a unit movement, F for an erased tag.");
pub const RECORD_COUNT: Field = Field::new(6, 4, S, "", "Record count")
    .after(" ITM")
    .help("How many commodities and data items the tag holds: digits, from 0 to 1150.");
pub const TCMD_COUNT: Field = Field::new(15, 4, S, "", "TCMD count")
    .after(" TCMD")
    .help("How many TCMD records the tag holds: digits, from 0 to 79.");
pub const VERSION: Field =
    Field::new(250, 5, S, "", "Format version").help("02.00 for JDTAV version 2.0.");

/// The fields that the program fills, alike in both summaries.
pub const SYSTEM_FIELDS: [&Field; 4] = [&TYPE, &RECORD_COUNT, &TCMD_COUNT, &VERSION];

/// The type and the counts. These bytes alone decide whether a tag holds a shipment, and they fit
/// in one packet.
pub const FIRST_LINE: Range<usize> = TYPE.offset..TCMD_COUNT.range().end;

pub const ERASED_TYPE: u8 = b'F';
pub const FORMAT_VERSION: &str = "02.00";

const POE_HELP: &str = "The code of the air or sea port where the shipment is loaded, such as \
                        1G9. Do not use an inland location code for a shipment that passes \
                        through a port.";
const POD_HELP: &str = "The code of the air or sea port where the shipment is unloaded, such as \
                        PL3. Do not use an inland location code for a shipment that passes \
                        through a port.";
const HAZMAT_HELP: &str =
    "Whether the cargo is hazardous. It is the second character of the TCMD's document identifier.";
const COMMENT_HELP: &str = "Free text, shown last on the handheld.";

#[rustfmt::skip]
static SUSTAINMENT: [(SummaryField, Field); 14] = {
    use SummaryField::*;
    [
        (ContainerCode, Field::new(31, 5, C, "container_code", "Container code")
            .after("\r\nCONTAINER ")
            .help("The last five characters of the container's or pallet's number, check digit \
                   included. It shows that the tag hangs on the right container.")),
        (Tcn, Field::new(48, 17, M, "lead_tcn", "Lead TCN").after("\r\nLEAD TCN\r\n")
            .help("The transportation control number of the container or manifest. Without one, \
                   use the manifest number, or the pallet ID and the date, filled with X.")),
        (Poe, Field::new(71, 3, C, "poe", "From port (POE)").after("\r\nPOE-").help(POE_HELP)),
        (Pod, Field::new(79, 3, C, "pod", "To port (POD)").after(" POD-").help(POD_HELP)),
        (Consignee, Field::new(94, 6, C, "consignee", "Consignee").after("\r\nCONSIGNEE ")
            .help("The DoDAAC of the activity that finally receives the container.")),
        (Priority, Field::new(104, 1, C, "priority", "Priority").after("\r\nTP")
            .choices(codes::PRIORITIES)
            .help("The transportation priority, from 1 (most urgent) to 4.")),
        (Hazmat, Field::new(113, 1, M, "hazmat", "Cargo type").after(" HAZMAT ")
            .choices(codes::CARGO_TYPES)
            .help(HAZMAT_HELP)),
        (Consignor, Field::new(121, 6, C, "consignor", "Consignor").after("\r\nFROM ")
            .help("The shipper's DoDAAC.")),
        (Carrier, Field::new(137, 4, O, "carrier", "Carrier").after("\r\nCARRIER ")
            .choices(codes::CARRIER_KINDS)
            .help("The carrier's SCAC, such as SEAU, or a word for the kind of carrier. \
                   Ammunition needs the SCAC.")),
        (ShipDay, Field::new(151, 3, C, "ship_day", "Ship date").after("\r\nSHIPPED ").number()
            .help("The day that the shipment leaves. The tag holds it as a Julian day, 001 to \
                   366.")),
        (Pieces, Field::new(163, 4, M, "pieces", "Pieces").after("\r\nPIECES ").number()
            .help("The separately labelled pieces, or all the pieces on a manifest. \
                   A SEAVAN or a labelled 463L pallet is one piece.")),
        (Weight, Field::new(173, 5, M, "weight", "Gross weight").after("\r\nWGT ").number()
            .help("The weight of the container with its contents, as on the shipping label.")),
        (Cube, Field::new(184, 4, M, "cube", "Gross cube").after(" CUBE ").number()
            .help("The outside volume of the container, as on the shipping label.")),
        (Comment, Field::new(190, 60, O, "comment", "Comment").after("\r\n").free()
            .help(COMMENT_HELP)),
    ]
};

#[rustfmt::skip]
static UNIT_MOVEMENT: [(SummaryField, Field); 16] = {
    use SummaryField::*;
    [
        (Uln, Field::new(25, 7, M, "uln", "Unit line (ULN)").after("\r\nULN ")
            .help("The unit line number: the 2 to 7 characters that name this part of the \
                   deployment in the plan.")),
        (Uic, Field::new(38, 6, M, "uic", "Unit code (UIC)").after("\r\nUIC ")
            .help("The unit identification code of the unit that moves.")),
        (Bumper, Field::new(48, 6, C, "bumper", "Bumper number").after("\r\nB-")
            .help("The bumper or vehicle number marked on the equipment.")),
        (Sun, Field::new(57, 6, C, "sun", "Shipment unit").after(" S-")
            .help("Army only: the shipment unit number (SUN) of this piece in the deployment \
                   list.")),
        (Tcn, Field::new(65, 17, M, "tcn", "TCN").after("\r\n")
            .help("The transportation control number on the shipping label of the equipment or \
                   container.")),
        (UnitName, Field::new(91, 20, O, "unit_name", "Unit name").after("\r\nUN EQ\r\n").free()
            .help("The name of the unit that ships the equipment.")),
        (Equipment, Field::new(113, 20, M, "equipment", "Equipment").after("\r\n").free()
            .help("What the equipment is, in your own words.")),
        (Model, Field::new(137, 10, C, "model", "Model").after("\r\nM ")
            .help("The equipment's model number.")),
        (Serial, Field::new(151, 10, C, "serial", "Serial number").after("\r\nS ")
            .help("The equipment's serial number, or the package's permanent ID.")),
        (Lin, Field::new(167, 6, C, "lin", "Line item (LIN)").after("\r\nLIN ")
            .help("The line item number under which the equipment is accounted for.")),
        (Poe, Field::new(174, 3, C, "poe", "From port (POE)").after(" ").help(POE_HELP)),
        (Pod, Field::new(178, 3, C, "pod", "To port (POD)").after("-").help(POD_HELP)),
        (HomeStation, Field::new(185, 15, O, "home_station", "Home station").after("\r\nH ").free()
            .help("The name or DoDAAC of the unit's home station.")),
        (Commodity, Field::new(205, 5, C, "commodity", "Commodity code").after("\r\nCM ")
            .help("Commodity and special handling codes: five characters by sea, two by air.")),
        (Hazmat, Field::new(214, 1, M, "hazmat", "Cargo type").after(" HZ ")
            .choices(codes::CARGO_TYPES)
            .help(HAZMAT_HELP)),
        (Comment, Field::new(217, 33, O, "comment", "Comment").after("\r\n").free()
            .help(COMMENT_HELP)),
    ]
};

impl SummaryKind {
    /// The clerk's fields, in tag order.
    pub(crate) fn fields(self) -> &'static [(SummaryField, Field)] {
        match self {
            Self::Sustainment => &SUSTAINMENT,
            Self::UnitMovement => &UNIT_MOVEMENT,
        }
    }

    pub(crate) fn field(self, id: SummaryField) -> Option<&'static Field> {
        self.fields()
            .iter()
            .find(|(other, _)| *other == id)
            .map(|(_, field)| field)
    }

    /// The clerk's fields and the program's.
    pub(crate) fn all_fields(self) -> impl Iterator<Item = &'static Field> {
        SYSTEM_FIELDS
            .into_iter()
            .chain(self.fields().iter().map(|(_, field)| field))
    }

    pub(crate) const fn other(self) -> Self {
        match self {
            Self::Sustainment => Self::UnitMovement,
            Self::UnitMovement => Self::Sustainment,
        }
    }

    pub(crate) const fn type_byte(self) -> u8 {
        match self {
            Self::Sustainment => b'S',
            Self::UnitMovement => b'U',
        }
    }

    pub(crate) const fn label(self) -> &'static str {
        match self {
            Self::Sustainment => "Sustainment",
            Self::UnitMovement => "Unit movement",
        }
    }
}
