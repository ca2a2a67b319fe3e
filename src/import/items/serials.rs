//! Counting items that have serial numbers. Each serial number is one item, however a list gives
//! the group's total.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use super::item::Item;
use crate::import::cells::{has_digit, is_blank};
use crate::import::notes::{NoteKind, Notes};
use crate::import::table::MAX_ROWS;
use crate::prose::{counted, quoted};

/// What stands only between serial numbers. Spaces and slashes may also stand within one.
const SEPARATORS: [char; 3] = [',', ';', '|'];

/// The same items, with one for each serial number.
pub fn count(mut items: Vec<Item>, notes: &mut Notes) -> Vec<Item> {
    if !items.iter().any(Item::has_serial_or_lot) {
        return items;
    }
    find_lots(&mut items, notes);
    let mut unlisted = undo_repeated_totals(&mut items, notes);
    let mut counted = Vec::with_capacity(items.len());
    let mut items = items.into_iter().enumerate().peekable();
    while let Some((first, head)) = items.next() {
        let below = std::iter::from_fn(|| items.next_if(|(_, item)| belongs_under(item, &head)));
        let below: Vec<Item> = below.map(|(_, item)| item).collect();
        let indexes = first..=first + below.len();
        add_group(head, below, &mut counted, notes);
        counted.extend(indexes.filter_map(|index| unlisted.remove(&index)));
    }
    check(&counted, notes);
    counted
}

/// Where one column is for both, a number for many times more items than there are such numbers is
/// a lot's.
fn find_lots(items: &mut [Item], notes: &mut Notes) {
    const TIMES: u64 = 10;
    for group in items.chunk_by_mut(|one, other| one.identity() == other.identity()) {
        let numbers: usize = group.iter().map(|item| spaced(&item.serial).len()).sum();
        let total: Option<u64> = group.iter().map(Item::quantity).max().flatten();
        let are_lots = total.is_some_and(|total| total >= TIMES * numbers as u64)
            && group.iter().all(Item::has_quantity);
        if !are_lots {
            continue;
        }
        for item in group {
            if item.serial_may_be_lot && !item.serial.is_empty() && item.lot.is_empty() {
                notes.row = Some(item.row_number);
                notes.add(
                    NoteKind::Changed,
                    "One number for so many items is read as a lot number.",
                );
                item.lot = std::mem::take(&mut item.serial);
            }
        }
    }
}

/// Gives each row a quantity of 1 where every row of a group has the group's total. The rows need
/// not be neighbours.
///
/// Returns what remains of totals that have too few rows, each by the index of the item that it
/// should follow.
fn undo_repeated_totals(items: &mut [Item], notes: &mut Notes) -> HashMap<usize, Item> {
    let mut groups: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, item) in items.iter().enumerate() {
        if !item.serial.contains(SEPARATORS)
            && let Some(total @ 2..) = item.quantity()
        {
            groups
                .entry((item.identity(), total))
                .or_default()
                .push(index);
        }
    }
    let mut groups: Vec<(Vec<usize>, u64)> = groups
        .into_iter()
        .map(|((_, total), rows)| (rows, total))
        .collect();
    groups.sort();

    let mut unlisted = HashMap::new();
    for (all, total) in groups {
        let numbered: Vec<usize> = all
            .iter()
            .copied()
            .filter(|&index| !items[index].serial.is_empty())
            .collect();
        let serials: HashSet<&str> = numbered
            .iter()
            .map(|&index| items[index].serial.as_str())
            .collect();
        if serials.len() < 2 {
            continue;
        }
        let is_whole = |rows: &[usize]| (rows.len() as u64).is_multiple_of(total);
        let rows = if !is_whole(&numbered) && is_whole(&all) {
            all
        } else {
            numbered
        };
        for &index in &rows {
            notes.row = Some(items[index].row_number);
            if is_whole(&rows) {
                notes.add(
                    NoteKind::Changed,
                    "Each row of a group gives the group's total, so each is one item.",
                );
            } else {
                note_mismatch(total, rows.len() as u64, notes);
            }
            items[index].set_quantity(1);
        }
        let listed = rows.len() as u64;
        if listed < total
            && let Some(&last) = rows.last()
        {
            unlisted.insert(last, without_serial(&items[last], total - listed));
        }
    }
    unlisted
}

/// Whether `item` is a further serial or lot number of the item that `head` states.
fn belongs_under(item: &Item, head: &Item) -> bool {
    (item.is_continuation || !item.serial.is_empty() && !item.has_quantity())
        && item.identity() == head.identity()
}

/// Adds a row and those that belong under it. The first may give the total of them all.
fn add_group(head: Item, below: Vec<Item>, counted: &mut Vec<Item>, notes: &mut Notes) {
    let is_lot_of =
        |first: &Item| !first.serial.is_empty() && (first.lot.is_empty() || first.lot == head.lot);
    let gives_total = match below.first() {
        None => (2..head.quantity().unwrap_or(0)).contains(&(listed(&head.serial).len() as u64)),
        Some(first) if head.serial.is_empty() => head.lot.is_empty() || is_lot_of(first),
        Some(_) => head.quantity().is_some_and(|total| total > 1),
    };
    if !gives_total {
        for item in [head].into_iter().chain(below) {
            add_split(item, counted, notes);
        }
        return;
    }

    let start = counted.len();
    if !head.serial.is_empty() {
        let mut own = head.clone();
        own.set_quantity(listed(&own.serial).len() as u64);
        add_split(own, counted, notes);
    }
    for mut item in below {
        if item.lot.is_empty() {
            item.lot.clone_from(&head.lot);
        }
        if item.remarks.is_empty() && counted.len() == start {
            item.remarks.clone_from(&head.remarks);
        }
        add_split(item, counted, notes);
    }

    notes.row = Some(head.row_number);
    let Some(total) = head.quantity() else { return };
    let found: u64 = counted[start..].iter().filter_map(Item::quantity).sum();
    match found.cmp(&total) {
        Ordering::Equal => notes.add(
            NoteKind::Changed,
            "Its quantity is read as the total of the serial or lot numbers that follow.",
        ),
        Ordering::Greater => note_mismatch(total, found, notes),
        Ordering::Less => {
            note_mismatch(total, found, notes);
            counted.push(without_serial(&head, total - found));
        }
    }
}

/// Adds an item for each of the serial numbers in its cell, if they are as many as its quantity.
fn add_split(mut item: Item, counted: &mut Vec<Item>, notes: &mut Notes) {
    notes.row = Some(item.row_number);
    if item.serial.is_empty() {
        counted.push(item);
        return;
    }
    let listed = listed(&item.serial);
    if !item.has_quantity() {
        notes.add(
            NoteKind::Changed,
            "A serial number without a quantity is one item.",
        );
    }
    let quantity = if item.has_quantity() {
        item.quantity()
    } else {
        Some(listed.len() as u64)
    };
    let is_all = |serials: &Vec<&str>| {
        Some(serials.len() as u64) == quantity && counted.len() + serials.len() <= MAX_ROWS
    };
    let serials = if is_all(&listed) {
        listed
    } else {
        let spaced = spaced(&item.serial);
        if !is_all(&spaced) || !spaced.iter().all(|serial| has_digit(serial)) {
            counted.push(item);
            return;
        }
        spaced
    };

    if serials.len() > 1 {
        notes.add(
            NoteKind::Changed,
            "A cell with several serial numbers is one item for each.",
        );
    }
    let serials: Vec<String> = serials.into_iter().map(str::to_owned).collect();
    item.set_quantity(1);
    item.serial.clear();
    counted.extend(serials.into_iter().map(|serial| Item {
        serial,
        ..item.clone()
    }));
}

/// The serial numbers in a cell. There is at least one.
fn listed(cell: &str) -> Vec<&str> {
    let serials = cell
        .split(SEPARATORS)
        .flat_map(|part| part.split(" AND "))
        .flat_map(|part| part.split(" & "));
    let serials: Vec<&str> = serials
        .map(str::trim)
        .filter(|serial| !is_blank(serial))
        .collect();
    if serials.is_empty() {
        vec![cell]
    } else {
        serials
    }
}

fn spaced(cell: &str) -> Vec<&str> {
    cell.split(|c: char| SEPARATORS.contains(&c) || " /".contains(c))
        .filter(|serial| !serial.is_empty())
        .collect()
}

fn without_serial(item: &Item, quantity: u64) -> Item {
    let mut rest = Item {
        serial: String::new(),
        ..item.clone()
    };
    rest.set_quantity(quantity);
    rest
}

fn note_mismatch(total: u64, found: u64, notes: &mut Notes) {
    let outcome = if found < total {
        "The rest are imported without a number"
    } else {
        "They are all imported"
    };
    let message = format!(
        "The quantity is {total}, but the serial or lot numbers make {found}. {outcome}. Check \
         the count."
    );
    notes.add(NoteKind::Fault, message);
}

/// Reports the serial numbers that do not name just one item.
fn check(items: &[Item], notes: &mut Notes) {
    let mut seen = HashSet::new();
    for item in items.iter().filter(|item| !item.serial.is_empty()) {
        notes.row = Some(item.row_number);
        let serials = listed(&item.serial).len();
        if let Some(quantity) = item.quantity()
            && (quantity != serials as u64 || serials > 1)
        {
            let serials = counted(serials, "serial number");
            notes.add(
                NoteKind::Fault,
                format!("The quantity is {quantity}, with {serials}. Check both."),
            );
        }
        let [name, nsn, ..] = item.identity();
        if !seen.insert([name, nsn, &item.serial]) {
            let message = format!(
                "Serial number {} is given more than once for one item.",
                quoted(&item.serial)
            );
            notes.add(NoteKind::Fault, message);
        }
    }
}
