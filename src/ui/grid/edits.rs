//! The changes that a grid asks its owner to make.

use crate::prose::counted;
use crate::ui::command::RowCommand;

/// What the clerk has done in a grid in one frame.
pub enum GridEvent {
    Type {
        position: usize,
        column: usize,
        text: String,
    },
    /// A keystroke in the empty row at the end.
    TypeNewRow {
        column: usize,
        text: String,
    },
    Paste(Paste),
    Run(RowCommand),
    Open(usize),
}

/// More than one cell from the clipboard.
pub struct Paste {
    pub text: String,
    /// The rows from the cursor's down, as they are shown.
    pub positions: Vec<usize>,
    pub column: usize,
}

impl Paste {
    /// Its rows of cells. Blank cells clear the rows that are there, but add none.
    pub fn block(&self) -> Vec<Vec<String>> {
        let cells = |line: &str| {
            line.split('\t')
                .map(|cell| cell.trim().to_owned())
                .collect()
        };
        let mut block: Vec<Vec<String>> = self.text.split('\n').map(cells).collect();
        while block.len() > self.positions.len()
            && block
                .pop_if(|cells| cells.iter().all(String::is_empty))
                .is_some()
        {}
        block
    }

    pub fn notice(rows: usize) -> String {
        format!("Pasted into {}. Ctrl+Z undoes it.", counted(rows, "row"))
    }
}

/// What a [`RowCommand`] comes to.
pub enum RowEdit {
    /// Before this position, or at the end.
    Insert(usize),
    Rearrange(Rearrangement),
    Fill {
        positions: Vec<usize>,
        column: usize,
        text: String,
    },
}

impl RowEdit {
    /// For the status bar, of a change that may reach out of sight.
    pub fn notice(&self) -> String {
        let (verb, positions) = match self {
            Self::Rearrange(Rearrangement::Delete(positions)) => ("Deleted", positions),
            Self::Fill { positions, .. } => ("Filled", positions),
            _ => return String::new(),
        };
        format!(
            "{verb} {}. Ctrl+Z undoes it.",
            counted(positions.len(), "row")
        )
    }
}

/// A change to the order or the number of a list's rows. Its indexes ascend.
pub enum Rearrangement {
    Duplicate(Vec<usize>),
    Delete(Vec<usize>),
    /// From and to, all at once.
    Move(Vec<(usize, usize)>),
}

impl Rearrangement {
    /// The same change to a list in which each row stands at `index_of` its position.
    pub fn map(self, index_of: impl Fn(usize) -> usize) -> Self {
        let all = |positions: Vec<usize>| positions.into_iter().map(&index_of).collect();
        match self {
            Self::Duplicate(positions) => Self::Duplicate(all(positions)),
            Self::Delete(positions) => Self::Delete(all(positions)),
            Self::Move(moves) => Self::Move(
                moves
                    .into_iter()
                    .map(|(from, to)| (index_of(from), index_of(to)))
                    .collect(),
            ),
        }
    }

    /// `duplicate` makes the second of a row.
    pub fn apply<T: Clone>(&self, items: &mut Vec<T>, duplicate: impl Fn(&T) -> T) {
        match self {
            Self::Duplicate(indexes) => {
                let copies: Vec<T> = indexes
                    .iter()
                    .map(|&index| duplicate(&items[index]))
                    .collect();
                let at = indexes.last().map_or(0, |last| last + 1);
                items.splice(at..at, copies);
            }
            Self::Delete(indexes) => {
                let mut all = 0..;
                items.retain(|_| {
                    all.next()
                        .is_some_and(|index| indexes.binary_search(&index).is_err())
                });
            }
            Self::Move(moves) => {
                let before = items.clone();
                for &(from, to) in moves {
                    items[to] = before[from].clone();
                }
            }
        }
    }
}
