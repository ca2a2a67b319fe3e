//! The fields that a kind of list may have, as data, and the points that a heading earns for each.

use std::fmt::Debug;

use super::words::{Vocabulary, Word};

/// A heading with this many points needs no second look. A field's plain name has 100.
pub const SURE_POINTS: i32 = 80;
/// A heading with fewer points says nothing.
pub const MIN_POINTS: i32 = 25;
/// The points of a word that rules a field out.
pub const NEVER: i32 = -1000;

/// What a column can mean in one kind of list.
pub trait ColumnMeaning: Copy + Eq + Debug + Send + 'static {
    /// Keeps the corrections for this kind of list apart from others in the settings.
    const KIND: &'static str = "";

    fn schema() -> &'static Schema<Self>;

    fn field(self) -> &'static FieldSpec<Self> {
        let fields = &Self::schema().fields;
        fields
            .iter()
            .find(|field| field.meaning == self)
            .expect("a schema has a field for each meaning")
    }

    fn all() -> impl Iterator<Item = Self> {
        Self::schema().fields.iter().map(|field| field.meaning)
    }

    fn label(self) -> &'static str {
        self.field().label
    }

    fn key(self) -> &'static str {
        self.field().key
    }
}

/// How well a value suits a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ValueFit {
    No,
    /// It could be a faulty value of this field.
    Poor,
    Good,
    /// It could hardly be anything else, so it needs no heading.
    Distinctive,
}

/// What a field contributes to a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldRole {
    /// Says what a row is about. A list has at least one such field.
    Identifies,
    /// Says how many. A list without it is suspect.
    Counts,
    Describes,
}

/// Where values that merely fit are enough to take a column for a field, and with how many points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    Never,
    /// Values that are [`ValueFit::Distinctive`] always are, and no others.
    IfDistinctive,
    WithoutHeadings(i32),
    /// Also under a heading that is not understood.
    Anywhere(i32),
}

/// One field of a kind of list, with the headings that name it and the values that fit it. Words
/// are written in capitals, in the singular, and as [`Vocabulary`] spells them.
#[derive(Debug)]
pub struct FieldSpec<M> {
    pub meaning: M,
    /// Its name in `--map` and in the settings.
    pub key: &'static str,
    pub label: &'static str,
    pub role: FieldRole,
    /// Phrases that name it, apart by commas, with their points. Other words in the heading cost
    /// [`Self::other_word_points`] each.
    pub names: &'static [(&'static str, i32)],
    /// Phrases that have other senses. They count only with nothing but qualifiers beside them and
    /// good values below.
    pub loose_names: &'static [(&'static str, i32)],
    /// Words, apart by spaces, that add their points to a name's.
    pub qualifiers: &'static [(&'static str, i32)],
    pub other_word_points: i32,
    /// A one-word heading, and another beside which it counts for less.
    pub yields: Option<(&'static str, &'static str)>,
    pub fit: fn(&str) -> ValueFit,
    pub guess: Guess,
    /// A field that it replaces where that is blank. It is left out if that never happens.
    pub stands_in_for: Option<M>,
    /// Its names are also those of a column that counts the rows: 1, 2, 3.
    pub is_like_numbering: bool,
}

/// What a heading says for one field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Naming {
    pub points: i32,
    pub is_loose: bool,
}

impl<M> FieldSpec<M> {
    /// A field that no heading names yet, for struct update syntax.
    pub const fn new(
        meaning: M,
        key: &'static str,
        label: &'static str,
        fit: fn(&str) -> ValueFit,
    ) -> Self {
        Self {
            meaning,
            key,
            label,
            role: FieldRole::Describes,
            names: &[],
            loose_names: &[],
            qualifiers: &[],
            other_word_points: -18,
            yields: None,
            fit,
            guess: Guess::Never,
            stands_in_for: None,
            is_like_numbering: false,
        }
    }

    /// The same field in another kind of list.
    pub fn map<N>(self, convert: impl Fn(M) -> N) -> FieldSpec<N> {
        FieldSpec {
            meaning: convert(self.meaning),
            key: self.key,
            label: self.label,
            role: self.role,
            names: self.names,
            loose_names: self.loose_names,
            qualifiers: self.qualifiers,
            other_word_points: self.other_word_points,
            yields: self.yields,
            fit: self.fit,
            guess: self.guess,
            stands_in_for: self.stands_in_for.map(convert),
            is_like_numbering: self.is_like_numbering,
        }
    }

    fn qualifier(&self, word: &Word) -> Option<i32> {
        self.qualifiers
            .iter()
            .find(|(words, _)| words.split(' ').any(|other| other == word.text))
            .map(|&(_, points)| points)
    }
}

/// One of a field's names, split into words.
#[derive(Debug)]
struct Phrase {
    field: usize,
    words: Vec<&'static str>,
    naming: Naming,
}

/// All the fields of one kind of list, with their names made ready for looking up.
#[derive(Debug)]
pub struct Schema<M> {
    pub fields: Vec<FieldSpec<M>>,
    /// Words that rule out every field that does not have them in its name or among its
    /// qualifiers.
    foreign: Vec<&'static str>,
    phrases: Vec<Phrase>,
    vocabulary: Vocabulary,
}

impl<M: ColumnMeaning> Schema<M> {
    /// `foreign` has words apart by spaces, such as `COST WEIGHT`.
    pub fn new(fields: Vec<FieldSpec<M>>, foreign: &'static str) -> Self {
        let mut phrases = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            for (names, is_loose) in [(field.names, false), (field.loose_names, true)] {
                for &(names, points) in names {
                    let naming = Naming { points, is_loose };
                    let phrase = |name: &'static str| Phrase {
                        field: index,
                        words: name.split(' ').collect(),
                        naming,
                    };
                    phrases.extend(names.split(", ").map(phrase));
                }
            }
        }
        let foreign: Vec<_> = foreign.split(' ').collect();
        let names = phrases
            .iter()
            .flat_map(|phrase| phrase.words.iter().copied());
        let qualifiers = fields
            .iter()
            .flat_map(|field| field.qualifiers)
            .flat_map(|(words, _)| words.split(' '));
        let vocabulary = Vocabulary::new(names.chain(qualifiers).chain(foreign.iter().copied()));
        Self {
            fields,
            foreign,
            phrases,
            vocabulary,
        }
    }

    pub(super) fn words(&self, heading: &str) -> Vec<Word> {
        self.vocabulary.read(heading)
    }

    pub(super) fn is_foreign(&self, word: &Word) -> bool {
        self.foreign.contains(&word.text.as_str())
    }

    /// For each field, the best of its names that is in the heading. Its points may be none, or
    /// fewer.
    pub(super) fn namings(&self, words: &[Word]) -> Vec<Option<Naming>> {
        let mut best: Vec<Option<Naming>> = vec![None; self.fields.len()];
        if !words.iter().any(|word| word.is_known) {
            return best;
        }
        for phrase in &self.phrases {
            let Some(naming) = self.naming(phrase, words) else {
                continue;
            };
            if best[phrase.field].is_none_or(|other| naming.points > other.points) {
                best[phrase.field] = Some(naming);
            }
        }
        best
    }

    /// The field that a heading names best. Of equals, the earlier in the schema.
    pub(super) fn best_named(&self, words: &[Word]) -> Option<(&FieldSpec<M>, Naming)> {
        let named = self
            .fields
            .iter()
            .zip(self.namings(words))
            .filter_map(|(field, naming)| Some((field, naming?)));
        named
            .filter(|(_, naming)| naming.points >= MIN_POINTS)
            .min_by_key(|(_, naming)| -naming.points)
    }

    /// As [`Self::best_named`], for a heading whose words are not needed otherwise.
    pub(super) fn named_by(&self, heading: &str) -> Option<(&FieldSpec<M>, Naming)> {
        self.best_named(&self.words(heading))
    }

    /// The field that a heading names beyond doubt, whatever stands under it.
    pub fn plainly_named_by(&self, heading: &str) -> Option<M> {
        let (field, naming) = self.named_by(heading)?;
        (naming.points >= SURE_POINTS && !naming.is_loose).then_some(field.meaning)
    }

    fn naming(&self, phrase: &Phrase, words: &[Word]) -> Option<Naming> {
        let is_phrase = |run: &[Word]| {
            run.iter()
                .map(|word| word.text.as_str())
                .eq(phrase.words.iter().copied())
        };
        let start = words.windows(phrase.words.len()).position(is_phrase)?;
        let others = words[..start]
            .iter()
            .chain(&words[start + phrase.words.len()..]);

        let field = &self.fields[phrase.field];
        let mut naming = phrase.naming;
        for word in others.filter(|word| !word.is_mark()) {
            naming.points += match field.qualifier(word) {
                // `Total (lbs)` is a weight, though `Quantity (lbs)` is a quantity.
                Some(..0) if naming.is_loose && self.is_foreign(word) => return None,
                Some(points) => points,
                None if naming.is_loose => return None,
                None if word.is_bracketed || phrase.words.contains(&word.text.as_str()) => 0,
                None if self.is_foreign(word) => NEVER,
                None => field.other_word_points,
            };
        }
        Some(naming)
    }
}
