//! The words by which an enum's values are stored in files and typed on the command line.

use strum::VariantArray;

/// An enum whose values each have a key. Deriving `VariantArray` and `IntoStaticStr` makes it one.
///
/// Keys are in users' files and scripts, so none may change. The tests in `spellings.rs` pin them.
pub trait Keyed: VariantArray + Copy + Into<&'static str> {
    fn key(self) -> &'static str {
        self.into()
    }

    /// The value whose key is exactly `key`.
    fn from_key(key: &str) -> Option<Self> {
        Self::VARIANTS
            .iter()
            .copied()
            .find(|value| value.key() == key)
    }
}

impl<T: VariantArray + Copy + Into<&'static str>> Keyed for T {}
