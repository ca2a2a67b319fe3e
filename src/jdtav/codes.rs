//! The code lists behind the coded fields.
//!
//! They are offered as choices and back warnings. None is the official table, so none refuses a
//! value.

/// An entry in a code list: the code, then what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code(pub &'static str, pub &'static str);

/// What `value` stands for, if it is on the list.
pub fn meaning(list: &[Code], value: &str) -> Option<&'static str> {
    list.iter()
        .find(|Code(code, _)| code.eq_ignore_ascii_case(value.trim()))
        .map(|&Code(_, meaning)| meaning)
}

/// The data item headers that the standard gives a meaning (Table 16).
pub mod header {
    pub const SERVICE: &str = "SERVICE";
    pub const CONTAINER: &str = "CONTAINER NUM";
    pub const SUPPLY_CLASS: &str = "COMM CLASS";
    pub const LEAD_TCN: &str = "LEAD TCN";
    pub const OPERATION: &str = "OPERATION";
    pub const CARGO_TYPE: &str = "HAZMAT CODE";
    pub const POE: &str = "POE";
    pub const POD: &str = "POD";
    pub const CONSIGNEE: &str = "CONSIGNEE";
    pub const HAZARD_CLASS: &str = "HAZCLASS";
    pub const EXPLOSIVE_WEIGHT: &str = "NEW";
    pub const MANIFEST: &str = "MANIFEST NUM";
    pub const BUMPER: &str = "BUMPER NUM";
    pub const ULN: &str = "ULN";
    pub const UIC: &str = "UIC";
}

/// The nine predefined headers, the two for ammunition, then the standard's examples of a user's
/// own.
pub const DATA_HEADERS: &[Code] = &[
    Code(header::SERVICE, "The consignee's service"),
    Code(header::CONTAINER, "Whole container or pallet number"),
    Code(header::SUPPLY_CLASS, "Supply class, I to X"),
    Code(header::LEAD_TCN, "First 16 characters of the TCN"),
    Code(header::OPERATION, "Operation supported"),
    Code(header::CARGO_TYPE, "Cargo type"),
    Code(header::POE, "Port of embarkation"),
    Code(header::POD, "Port of debarkation"),
    Code(header::CONSIGNEE, "The consignee's DoDAAC"),
    Code(header::HAZARD_CLASS, "UN hazard class, such as 1.1E"),
    Code(header::EXPLOSIVE_WEIGHT, "Net explosive weight"),
    Code(header::ULN, "Unit line number"),
    Code(header::UIC, "Unit identification code"),
    Code("ORIGIN GEOLOC", "Where a manifest starts"),
    Code("DESTINATN GEO", "Where a manifest ends"),
    Code(header::MANIFEST, "Manifest number"),
    Code("PROJECT", "Project code"),
    Code("SHIP TO RIC", "The receiver's routing identifier"),
    Code(header::BUMPER, "Bumper number"),
];

/// The values to offer for a data item with this header.
pub fn values_for(data_header: &str) -> &'static [Code] {
    match data_header {
        header::SERVICE => SERVICES,
        header::SUPPLY_CLASS => SUPPLY_CLASSES,
        header::CARGO_TYPE => CARGO_TYPES,
        _ => &[],
    }
}

/// Transportation priorities.
#[rustfmt::skip]
pub const PRIORITIES: &[Code] = &[
    Code("1", "Most urgent"), Code("2", "Urgent"), Code("3", "Routine"), Code("4", "Deferred"),
];

/// The four that the standard names, then the other second characters of a TCMD's identifier.
#[rustfmt::skip]
pub const CARGO_TYPES: &[Code] = &[
    Code("X", "General cargo"), Code("E", "Ammunition, explosives"),
    Code("J", "Other hazardous goods"), Code("V", "Vehicles, guns, aircraft"),
    Code("B", "Accompanied baggage"), Code("C", "Courier"), Code("D", "Within one service"),
    Code("F", "Unaccompanied baggage"), Code("G", "Mail"), Code("H", "Household goods"),
    Code("I", "Veterinary inspection"), Code("L", "Dunnage and lashing"),
    Code("P", "Private vehicle"), Code("U", "Equipment sets"), Code("W", "Weapons"),
];

/// What IV.B suggests where a carrier has no SCAC.
#[rustfmt::skip]
pub const CARRIER_KINDS: &[Code] = &[
    Code("ARMY", "Army"), Code("USAF", "Air Force"), Code("USMC", "Marine Corps"),
    Code("SHIP", "Ship"), Code("TRCK", "Truck"), Code("TRLR", "Trailer"), Code("HMVE", "Humvee"),
];

/// Suggestions only: the standard has no list.
#[rustfmt::skip]
pub const SERVICES: &[Code] = &[
    Code("ARMY", "Army"), Code("NAVY", "Navy"), Code("AIR FORCE", "Air Force"),
    Code("MARINES", "Marine Corps"), Code("COAST GUARD", "Coast Guard"),
    Code("DLA", "Defense Logistics Agency"),
];

/// The classes of supply (XI.E).
#[rustfmt::skip]
pub const SUPPLY_CLASSES: &[Code] = &[
    Code("I", "Rations"), Code("II", "Clothing, tools, tents"), Code("III", "Fuel and lubricants"),
    Code("IV", "Building materials"), Code("V", "Ammunition"), Code("VI", "Personal items"),
    Code("VII", "Major end items"), Code("VIII", "Medical"), Code("IX", "Repair parts"),
    Code("X", "Nonmilitary programs"),
];

/// Supply condition codes.
#[rustfmt::skip]
pub const CONDITIONS: &[Code] = &[
    Code("A", "Serviceable"), Code("B", "Serviceable, restricted"),
    Code("C", "Serviceable, issue first"), Code("D", "Serviceable, test or modify"),
    Code("E", "Unserviceable, limited restoration"), Code("F", "Unserviceable, reparable"),
    Code("G", "Unserviceable, incomplete"), Code("H", "Unserviceable, condemned"),
    Code("J", "Suspended, in stock"), Code("K", "Suspended, returns"),
    Code("L", "Suspended, litigation"), Code("M", "Suspended, in work"),
    Code("N", "Suspended, emergency combat only"), Code("P", "Unserviceable, reclamation"),
    Code("Q", "Suspended, quality deficiency"), Code("R", "Suspended, reclaimed"),
    Code("S", "Unserviceable, scrap"), Code("T", "Serviceable, training ammunition"),
    Code("V", "Unserviceable, waste munitions"), Code("X", "Suspended, repair decision delayed"),
];

/// Units of issue, the commonest first.
#[rustfmt::skip]
pub const UNITS: &[Code] = &[
    Code("EA", "Each"), Code("AM", "Ampoule"), Code("AT", "Assortment"), Code("AY", "Assembly"),
    Code("BA", "Ball"), Code("BD", "Bundle"), Code("BE", "Bale"), Code("BF", "Board foot"),
    Code("BG", "Bag"), Code("BK", "Book"), Code("BL", "Barrel"), Code("BO", "Bolt"),
    Code("BR", "Bar"), Code("BT", "Bottle"), Code("BX", "Box"), Code("CA", "Cartridge"),
    Code("CB", "Carboy"), Code("CD", "Cubic yard"), Code("CE", "Cone"), Code("CF", "Cubic foot"),
    Code("CK", "Cake"), Code("CL", "Coil"), Code("CM", "Centimeter"), Code("CN", "Can"),
    Code("CO", "Container"), Code("CS", "Case"), Code("CT", "Carton"), Code("CU", "Cube"),
    Code("CY", "Cylinder"), Code("CZ", "Cubic meter"), Code("DR", "Drum"), Code("DZ", "Dozen"),
    Code("EN", "Envelope"), Code("FT", "Foot"), Code("FV", "Five"), Code("FY", "Fifty"),
    Code("GL", "Gallon"), Code("GP", "Group"), Code("GR", "Gross"), Code("HD", "Hundred"),
    Code("HK", "Hank"), Code("IN", "Inch"), Code("JR", "Jar"), Code("KG", "Kilogram"),
    Code("KT", "Kit"), Code("LB", "Pound"), Code("LG", "Length"), Code("LI", "Liter"),
    Code("LT", "Lot"), Code("MC", "Thousand cubic feet"), Code("ME", "Meal"),
    Code("MM", "Millimeter"), Code("MR", "Meter"), Code("MX", "Thousand"), Code("OT", "Outfit"),
    Code("OZ", "Ounce"), Code("PD", "Pad"), Code("PG", "Package"), Code("PK", "Package buy"),
    Code("PM", "Plate"), Code("PR", "Pair"), Code("PT", "Pint"), Code("PZ", "Packet"),
    Code("QT", "Quart"), Code("RA", "Ration"), Code("RL", "Reel"), Code("RM", "Ream"),
    Code("RO", "Roll"), Code("SD", "Skid"), Code("SE", "Set"), Code("SF", "Square foot"),
    Code("SH", "Sheet"), Code("SK", "Skein"), Code("SL", "Spool"), Code("SO", "Shot"),
    Code("SP", "Strip"), Code("SV", "Service"), Code("SX", "Stick"), Code("SY", "Square yard"),
    Code("TD", "Twenty-four"), Code("TE", "Ten"), Code("TF", "Twenty-five"), Code("TN", "Ton"),
    Code("TO", "Troy ounce"), Code("TS", "Thirty-six"), Code("TU", "Tube"), Code("VI", "Vial"),
    Code("XX", "Dollars of services"), Code("YD", "Yard"),
];
