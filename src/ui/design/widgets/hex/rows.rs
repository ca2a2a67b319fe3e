//! Which bytes each row has, and where things lie in a row.

use std::ops::Range;

/// Between two sides, in characters.
const GUTTER: usize = 2;

/// A line of the view.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Row {
    Heading(String),
    /// For each side. One that has nothing in this row, or does not exist, has an empty range.
    Bytes([Range<usize>; 2]),
}

/// The two ways in which a row shows its bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    #[default]
    Hex,
    Text,
}

impl Part {
    /// How many characters a byte takes.
    pub const fn pitch(self) -> usize {
        match self {
            Self::Hex => 3,
            Self::Text => 1,
        }
    }
}

/// Where things lie in a row, counted in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowShape {
    /// The most bytes in a row.
    pub len: usize,
    /// The most characters in an address.
    pub address_len: usize,
    /// 1 or 2.
    pub sides: usize,
}

impl RowShape {
    /// A long row is a record, which is read as text. Two of them leave no room for hex.
    pub fn parts(self) -> &'static [Part] {
        match (self.is_long(), self.sides) {
            (false, _) => &[Part::Hex, Part::Text],
            (true, 1) => &[Part::Text, Part::Hex],
            (true, _) => &[Part::Text],
        }
    }

    pub const fn is_long(self) -> bool {
        self.len > 32
    }

    fn width_of(self, parts: impl Iterator<Item = Part>) -> usize {
        let parts: usize = parts.map(|part| part.pitch() * self.len + 1).sum();
        self.address_len + 1 + parts
    }

    pub fn side_width(self) -> usize {
        self.width_of(self.parts().iter().copied()) - 1
    }

    /// What must be in sight for the rows to be read.
    pub fn needed_width(self) -> usize {
        match (self.is_long(), self.sides) {
            (true, 1) => self.width_of([Part::Text].into_iter()),
            _ => self.width(),
        }
    }

    pub fn width(self) -> usize {
        self.side_start(self.sides - 1) + self.side_width()
    }

    pub fn side_start(self, side: usize) -> usize {
        side * (self.side_width() + GUTTER)
    }

    /// Where a part's first character stands.
    pub fn start(self, side: usize, part: Part) -> usize {
        let before = self
            .parts()
            .iter()
            .copied()
            .take_while(|&other| other != part);
        self.side_start(side) + self.width_of(before)
    }

    /// The stretch that the bytes in `columns` take, with half of the space between two in hex.
    pub fn span(self, side: usize, part: Part, columns: Range<usize>) -> Range<f32> {
        let lead = (part.pitch() - 1) as f32 / 4.0;
        let edge = |column: usize| (self.start(side, part) + part.pitch() * column) as f32 - lead;
        edge(columns.start)..edge(columns.end)
    }

    /// The column nearest to `position`.
    pub fn column_at(self, side: usize, part: Part, position: f32) -> usize {
        let from_start = position - self.span(side, part, 0..0).start;
        ((from_start / part.pitch() as f32) as usize).min(self.len - 1)
    }

    /// The side and the part at `position`. An address belongs to the part after it.
    pub fn part_at(self, position: f32) -> (usize, Part) {
        let side = (0..self.sides)
            .rfind(|&side| self.side_start(side) as f32 <= position)
            .unwrap_or(0);
        let is_reached = |&&part: &&Part| self.span(side, part, 0..0).start <= position;
        let part = self.parts().iter().rfind(is_reached);
        (side, *part.unwrap_or(&self.parts()[0]))
    }
}

/// All the rows of a view.
#[derive(Debug)]
pub struct Rows {
    pub shape: RowShape,
    rows: Vec<Row>,
}

impl Rows {
    pub const fn new(shape: RowShape) -> Self {
        Self {
            shape,
            rows: Vec::new(),
        }
    }

    pub fn all(&self) -> &[Row] {
        &self.rows
    }

    pub fn add_heading(&mut self, heading: String) {
        self.rows.push(Row::Heading(heading));
    }

    /// Adds as many rows of `len` bytes as the longer of the two stretches needs.
    pub fn add(&mut self, stretches: &[Range<usize>; 2], len: usize) {
        let longest = stretches[0].len().max(stretches[1].len());
        for skipped in (0..longest).step_by(len) {
            let piece = |stretch: &Range<usize>| {
                let start = stretch.end.min(stretch.start + skipped);
                start..stretch.end.min(start + len)
            };
            self.rows.push(Row::Bytes(stretches.each_ref().map(piece)));
        }
    }

    /// `None` for a row that has no bytes on that side.
    pub fn bytes(&self, row: usize, side: usize) -> Option<Range<usize>> {
        match self.rows.get(row)? {
            Row::Bytes(sides) if !sides[side].is_empty() => Some(sides[side].clone()),
            _ => None,
        }
    }

    /// The rows that have bytes on `side`, each with its number.
    pub fn of_side(&self, side: usize) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> {
        (0..self.rows.len()).filter_map(move |row| Some((row, self.bytes(row, side)?)))
    }

    /// The row that has the byte at `offset`, or else the first after it.
    pub fn row_of(&self, side: usize, offset: usize) -> Option<usize> {
        let first_from = |start: usize| {
            (start..self.rows.len()).find_map(|row| Some((row, self.bytes(row, side)?)))
        };
        // A binary search, in which a row without bytes stands for the next that has some.
        let mut open = 0..self.rows.len();
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            match first_from(middle) {
                Some((_, bytes)) if bytes.end <= offset => open.start = middle + 1,
                _ => open.end = middle,
            }
        }
        first_from(open.start).map(|(row, _)| row)
    }

    /// The byte in `column` of the nearest row to `row` that has any.
    pub fn offset_near(&self, row: usize, side: usize, column: usize) -> Option<usize> {
        let (_, bytes) = self
            .of_side(side)
            .min_by_key(|(other, _)| other.abs_diff(row))?;
        Some((bytes.start + column).min(bytes.end - 1))
    }
}
