//! An animal ID as it is typed, and the checks that it must pass to go on a tag.

use super::{Animal, FlexKind, MAX_REISSUES, MAX_VALUE_LEN, System};
use crate::ascii::is_plain;
use crate::passive::error::EpcError;
use crate::prose::quoted;

/// An animal ID as it is typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnimalForm {
    pub system: System,
    /// Only a flock ID needs it.
    pub content_type: String,
    pub id: String,
    pub flex_kind: FlexKind,
    pub flex: String,
    pub reissue: u8,
    pub has_user_memory: bool,
}

impl AnimalForm {
    pub fn new(system: System, id: &str) -> Self {
        Self {
            system,
            content_type: String::new(),
            id: id.to_owned(),
            flex_kind: FlexKind::None,
            flex: String::new(),
            reissue: 0,
            has_user_memory: false,
        }
    }

    pub fn animal(&self) -> Result<Animal, EpcError> {
        let Self {
            system,
            flex_kind,
            reissue,
            has_user_memory,
            ..
        } = *self;
        let refuse = |message: String| Err(EpcError::new(message));
        let Some(id) = system.spelled(&self.id) else {
            return refuse(format!(
                "The {} ID is {}, but should be {}.",
                system.name(),
                quoted(&self.id),
                system.shape()
            ));
        };
        let supplied = || {
            self.content_type
                .trim()
                .parse()
                .ok()
                .filter(|number| (35..64).contains(number))
        };
        let Some(content_type) = system.content_type().or_else(supplied) else {
            return refuse(
                "The standard gives flock IDs no content type. Give the one that USDA assigned \
                 you, 35 to 63."
                    .to_owned(),
            );
        };
        let flex = if flex_kind == FlexKind::None {
            ""
        } else {
            self.flex.as_str()
        };
        match flex_kind {
            FlexKind::Text if flex.is_empty() || flex.len() > MAX_VALUE_LEN || !is_plain(flex) => {
                return refuse(format!(
                    "The flex text is {}, but must be 1 to 15 plain ASCII characters.",
                    quoted(flex)
                ));
            }
            FlexKind::Number | FlexKind::Maker
                if flex
                    .parse::<u64>()
                    .ok()
                    .is_none_or(|number| number.to_string() != flex) =>
            {
                return refuse(format!(
                    "The flex number is {}, but must be 0 to {}, without leading zeros. Text \
                     keeps them.",
                    quoted(flex),
                    u64::MAX
                ));
            }
            _ if reissue > MAX_REISSUES => {
                return refuse(format!(
                    "The reissue counter is {reissue}, but must be 0 to {MAX_REISSUES}."
                ));
            }
            _ => {}
        }
        Ok(Animal {
            content_type,
            id,
            flex_kind,
            flex: flex.to_owned(),
            reissue,
            has_user_memory,
        })
    }
}
