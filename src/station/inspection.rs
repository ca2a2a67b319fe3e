//! A tag's memory as something to look at, wherever it comes from.

use std::path::Path;
use std::sync::Arc;

use super::journal::Journal;
use super::storage::images;
use crate::disk::{FileError, file_name};
use crate::field_tree::FieldTree;
use crate::hex;
use crate::jdtav::encode::draft_image;
use crate::jdtav::layout::memory::SUMMARY;
use crate::jdtav::map::MemoryMap;
use crate::jdtav::outline::Outline;
use crate::jdtav::{self, Reading, TagImage, TagState};
use crate::keyed::Keyed;
use crate::passive::PrefixIndex;
use crate::passive::bank_map::{self, BankContents, Banks};
use crate::passive::gen2::{Bank, Tid};
use crate::passive::identity::Identity;
use crate::reader::uhf::survey::FieldTag;
use crate::reader::{Tag, TagId};
use crate::register::{Contents, Entry, Operation};
use crate::station::depot::MemberError;

/// An active tag's memory, decoded and mapped.
#[derive(Debug)]
pub struct TagView {
    pub title: String,
    pub map: MemoryMap,
    pub reading: Reading,
}

impl TagView {
    /// For bytes from a tag.
    pub fn new(title: String, image: TagImage) -> Self {
        let reading = jdtav::decode(&image);
        Self {
            title,
            map: MemoryMap::of_tag(image, &reading),
            reading,
        }
    }

    pub fn of_tag(tag: TagId, image: TagImage) -> Self {
        Self::new(format!("Tag {tag}"), image)
    }

    /// For a map that was not decoded on the way.
    pub fn of_map(title: String, map: MemoryMap) -> Self {
        Self {
            title,
            reading: jdtav::decode(&map.image),
            map,
        }
    }

    /// With what the clerk should know of the file.
    pub fn of_file(path: &Path) -> Result<(Self, Option<String>), FileError> {
        let file = images::open(path)?;
        Ok((Self::new(file_name(path), file.image), file.warning))
    }

    /// The bytes that an entry's write set, unless it was no write of an active tag.
    pub fn of_write(entry: &Entry, contents: &Contents) -> Option<Self> {
        let shipment = contents.shipment.as_ref()?;
        let image = draft_image(
            shipment,
            &contents.fit,
            contents.capacity,
            contents.written_at,
        );
        let map = MemoryMap::of_write(image, shipment.is_ammunition());
        Some(Self::of_map(title_of(entry), map))
    }

    /// Without it, nothing tells whether the tag holds a shipment.
    pub fn has_summary(&self) -> bool {
        self.map.image.slice(SUMMARY.range()).is_some()
    }

    /// What it holds, to follow its title.
    pub fn contents(&self) -> String {
        let when = self
            .reading
            .written_at
            .map(|time| format!(", {}", time.for_people()))
            .unwrap_or_default();
        match (&self.reading.shipment, self.reading.state) {
            _ if !self.has_summary() => "was not read as far as its summary".to_owned(),
            (Some(shipment), _) if shipment.tcn().is_empty() => {
                format!("holds a shipment without a TCN{when}")
            }
            (Some(shipment), _) => format!("holds {}{when}", shipment.tcn()),
            (None, TagState::Erased) => format!("is erased{when}"),
            (None, _) => "is not formatted".to_owned(),
        }
    }
}

/// An active tag whose bytes are still coming.
pub struct Arriving {
    tag: TagId,
    image: TagImage,
    /// What they mean during a write, when the tag itself says so only at the very end.
    expected: Option<Outline>,
    has_news: bool,
}

impl Arriving {
    pub fn new(tag: Tag, expected: Option<Outline>) -> Self {
        Self {
            tag: tag.id,
            image: TagImage::unknown_of(tag.capacity().unwrap_or_default()),
            expected,
            has_news: true,
        }
    }

    pub fn put(&mut self, offset: usize, bytes: &[u8]) {
        self.image.put(offset, bytes);
        self.has_news = true;
    }

    /// What has come so far, if that is more than at the last call. Many packets can come between
    /// two frames, and are mapped once.
    pub fn news(&mut self) -> Option<Arc<TagView>> {
        std::mem::take(&mut self.has_news).then(|| {
            let map = MemoryMap::of_arriving(self.image.clone(), self.expected);
            TagView::of_map(format!("Tag {}", self.tag), map).into()
        })
    }

    /// For a read that has stopped: what it got, if anything.
    pub fn into_part(self) -> Option<TagView> {
        let title = format!("Tag {} (partly read)", self.tag);
        Some(TagView::new(title, self.image)).filter(TagView::has_summary)
    }
}

/// A passive tag's four banks, mapped.
#[derive(Debug)]
pub struct BanksView {
    pub title: String,
    pub tag: FieldTag,
    pub banks: Banks,
    /// What its identifier is, in a line.
    pub identity: String,
    pub tree: FieldTree,
}

impl BanksView {
    pub fn new(title: String, tag: FieldTag, banks: Banks, prefixes: &PrefixIndex) -> Self {
        Self {
            title,
            identity: Identity::of(&tag.epc, prefixes).describe(),
            tree: bank_map::tree(&banks, prefixes),
            tag,
            banks,
        }
    }

    pub fn of_tag(tag: FieldTag, banks: Banks, prefixes: &PrefixIndex) -> Self {
        let title = match &tag.tid {
            Some(tid) => format!("Tag {tid}"),
            None => "The passive tag".to_owned(),
        };
        Self::new(title, tag, banks, prefixes)
    }

    /// What an entry gave a passive tag, unless it gave it no bytes.
    fn of_write(entry: &Entry) -> Option<Self> {
        let bytes = hex::bytes(&entry.intent.label).ok()?;
        let tid: Option<Tid> = entry.intent.tag.parse().ok();
        let tid = tid.filter(Tid::is_unique);
        let mut banks: Banks =
            std::array::from_fn(|_| BankContents::Unknown("Not in the register.".to_owned()));
        if let Some(Tid(bytes)) = &tid {
            banks[Bank::Tid as usize] = BankContents::Open(bytes.clone());
        }
        let mut epc = Vec::new();
        match entry.intent.action {
            Operation::Encode | Operation::Clear => {
                epc.clone_from(&bytes);
                banks[Bank::Epc as usize] = BankContents::Identifier(bytes);
            }
            Operation::WriteUser => banks[Bank::User as usize] = BankContents::Open(bytes),
            _ => return None,
        }
        let tag = FieldTag {
            epc,
            tid,
            signal: None,
        };
        let mut view = Self::new(title_of(entry), tag, banks, &PrefixIndex::default());
        if entry.intent.action == Operation::WriteUser {
            view.identity = "user memory".to_owned();
        }
        Some(view)
    }
}

fn title_of(entry: &Entry) -> String {
    if entry.is_verified() {
        format!("Entry {}", entry.id.0)
    } else {
        format!("Entry {} ({})", entry.id.0, entry.outcome.key())
    }
}

/// The memory of either kind of tag. Cloning it is cheap.
#[derive(Clone, Debug)]
pub enum Source {
    Active(Arc<TagView>),
    Passive(Arc<BanksView>),
}

impl From<TagView> for Source {
    fn from(view: TagView) -> Self {
        Self::Active(view.into())
    }
}

impl Source {
    pub fn title(&self) -> &str {
        match self {
            Self::Active(view) => &view.title,
            Self::Passive(view) => &view.title,
        }
    }

    /// What it holds, to follow its title.
    pub fn contents(&self) -> String {
        match self {
            Self::Active(view) => view.contents(),
            Self::Passive(view) => format!("holds: {}", view.identity),
        }
    }

    pub fn tree(&self) -> &FieldTree {
        match self {
            Self::Active(view) => &view.map.tree,
            Self::Passive(view) => &view.tree,
        }
    }

    /// Whether both are one and the same reading.
    pub fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree(), other.tree())
    }
}

impl Journal {
    /// The bytes that an entry was to give its tag, if it was a write.
    pub fn source_of(&self, entry: &Entry) -> Result<Option<Source>, MemberError> {
        Ok(match entry.intent.action {
            Operation::Write => {
                let contents = self.contents_of(&[entry])?.pop().unwrap_or_default();
                TagView::of_write(entry, &contents).map(Source::from)
            }
            _ => BanksView::of_write(entry).map(|view| Source::Passive(view.into())),
        })
    }
}
