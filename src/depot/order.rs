//! Where a change belongs in its tag's history, whatever the stations' clocks say.
//!
//! Rows on the server never change, so each newcomer finds its own place among them.

use std::cmp::Reverse;

use jiff::{SignedDuration, Timestamp};
use serde::Deserialize;

/// How far a change is put from the neighbour that it has to make way for.
const GAP: SignedDuration = SignedDuration::from_millis(1);

/// An entry that changed a tag, or may have.
#[derive(Clone, Debug, Deserialize)]
pub struct Change {
    pub happened: Timestamp,
    pub received: Timestamp,
    /// Its number, if it is from the newcomer's station.
    pub own_entry: Option<i64>,
    /// The TCN that it found on the tag. Empty for none.
    pub found: String,
    /// The TCN that it left there.
    pub left: String,
}

/// A free tag says nothing, since tags are erased in the field too.
fn follows(earlier: Option<&Change>, later: Option<&Change>) -> i32 {
    let pair = earlier.zip(later);
    i32::from(pair.is_some_and(|(one, next)| !one.left.is_empty() && one.left == next.found))
}

/// Puts `new` into the ascending `history`, and returns its time there.
///
/// It keeps its station's own order, and comes after whatever the server had by `not_before`.
/// Within that, it takes the place where most changes found the TCN that the one before had left,
/// and of several such, the nearest to its own time.
pub fn place(
    history: &mut Vec<Change>,
    mut new: Change,
    not_before: Option<Timestamp>,
) -> Timestamp {
    let is_earlier = |old: &Change| {
        old.own_entry.is_some() && old.own_entry < new.own_entry || Some(old.received) <= not_before
    };
    let is_later = |old: &Change| old.own_entry > new.own_entry;
    let last = history.iter().position(is_later).unwrap_or(history.len());
    let first = history[..last].iter().rposition(is_earlier);
    let first = first.map_or(0, |earlier| earlier + 1);

    let by_time = history.partition_point(|old| old.happened <= new.happened);
    let neighbours = |place: usize| (history[..place].last(), history.get(place));
    let merit = |&place: &usize| {
        let (before, after) = neighbours(place);
        let links = follows(before, Some(&new)) + follows(Some(&new), after);
        (
            links - follows(before, after),
            Reverse(place.abs_diff(by_time)),
        )
    };
    let best = (first..=last).max_by_key(merit).unwrap_or(last);

    let (before, after) = neighbours(best);
    let before = before.map(|change| change.happened);
    let after = after.map(|change| change.happened);
    let gap = before.zip(after);
    let gap = gap.map_or(GAP, |(before, after)| {
        GAP.min(after.duration_since(before) / 2)
    });
    let moved = match (before, after) {
        (Some(before), _) if new.happened <= before => before.checked_add(gap).ok(),
        (_, Some(after)) if new.happened >= after => after.checked_sub(gap).ok(),
        _ => None,
    };
    new.happened = moved.unwrap_or(new.happened);
    history.insert(best, new);
    history[best].happened
}

#[cfg(test)]
mod tests {
    use super::*;

    fn second(number: i64) -> Timestamp {
        Timestamp::from_second(number).unwrap()
    }

    /// `step` is `FOUND>LEFT`.
    fn change(step: &str, at: i64, own_entry: Option<i64>) -> Change {
        let (found, left) = step.split_once('>').unwrap();
        Change {
            happened: second(at),
            received: second(at),
            own_entry,
            found: found.to_owned(),
            left: left.to_owned(),
        }
    }

    /// The place that `step`, of entry 5, takes among other stations' changes.
    fn place_of(step: &str, at: i64, others: &[(&str, i64)], not_before: Option<i64>) -> usize {
        let old = |&(step, at)| change(step, at, None);
        let mut history = Vec::from_iter(others.iter().map(old));
        place(
            &mut history,
            change(step, at, Some(5)),
            not_before.map(second),
        );
        assert!(history.is_sorted_by(|one, next| one.happened < next.happened));
        history
            .iter()
            .position(|one| one.own_entry.is_some())
            .unwrap()
    }

    #[test]
    fn what_a_change_found_on_the_tag_overrules_its_time() {
        assert_eq!(place_of("X>Y", 1, &[(">X", 50)], None), 1);
        assert_eq!(place_of(">X", 99, &[("X>Y", 50)], None), 0);
        assert_eq!(place_of("X>", 99, &[(">X", 10), (">Y", 20)], None), 1);
        assert_eq!(place_of(">Y", 18, &[(">X", 10), ("X>", 20)], Some(10)), 2);
    }

    #[test]
    fn without_such_a_link_the_time_decides() {
        let others = [(">X", 10), ("X>", 20), ("Q>Z", 40), ("Z>", 50)];
        assert_eq!(place_of(">Y", 30, &others, None), 2);
        assert_eq!(place_of("P>", 60, &others, None), 4);
    }

    #[test]
    fn a_change_follows_what_the_server_had_before_it_was_made() {
        assert_eq!(place_of("X>Y", 1, &[(">X", 10), (">Z", 20)], Some(25)), 2);
    }

    #[test]
    fn a_station_keeps_its_own_order() {
        let mut history = vec![change(">A", 10, Some(4)), change(">C", 20, Some(6))];
        let early = place(&mut history.clone(), change(">B", 1, Some(5)), None);
        let late = place(&mut history, change(">B", 99, Some(5)), None);
        assert!(second(10) < early && late < second(20));
    }
}
