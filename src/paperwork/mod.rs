//! The paper that goes with the tags: a consignment's ship notice and labels, and an active tag's
//! contents sheet.

pub mod consignment;
pub mod contents_sheet;
pub mod labels;
pub mod notice;

#[cfg(test)]
mod tests;
