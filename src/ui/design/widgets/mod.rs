//! Controls that know nothing of shipments or tags.

mod banner;
mod basics;
mod card;
mod choices;
pub mod hex;
mod listing;
pub mod panels;
mod scroll;
mod text_box;

pub use banner::{Banner, Verdict};
pub use basics::{
    ALERT, CROSS, TICK, badge, baud_list, caption, character_width, drop_down, empty_state,
    error_label, facts, field_row, focus_ring, folding, panel, primary, section, segmented,
    shortened, starred, swatch, warning_label,
};
pub use card::Card;
pub use choices::{Choice, ChoiceList};
pub use listing::Listing;
pub use scroll::{following_focus, revealing_focus, scroll_by_keys, scrolling};
pub use text_box::{TextBox, labelled_box, put_cursor_at_end, select_all};
