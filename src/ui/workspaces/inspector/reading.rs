//! A tag that the Inspector is waiting for.

use super::action::Purpose;
use crate::reader::Tag;
use crate::station::inspection::{Arriving, Source};

/// A tag that is being read, and what it is wanted for.
pub struct Reading {
    pub purpose: Purpose,
    pub arriving: Arriving,
    latest: Option<Source>,
}

impl Reading {
    pub fn new(purpose: Purpose, tag: Tag) -> Self {
        Self {
            purpose,
            arriving: Arriving::new(tag, None),
            latest: None,
        }
    }

    pub fn so_far(&mut self) -> Option<Source> {
        if let Some(view) = self.arriving.news() {
            self.latest = Some(Source::Active(view));
        }
        self.latest.clone()
    }
}
