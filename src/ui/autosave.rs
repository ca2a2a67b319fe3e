//! Keeps the open draft on disk, from a thread, so that typing never waits for the disk.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use super::action::Action;
use super::errands::Post;
use crate::disk::FileError;
use crate::station::Home;
use crate::station::drafts::{DraftKeeper, LeftDraft, Work};

/// Between two saves, so that a burst of keystrokes is one. A long draft gets a longer rest, up to the second.
const RESTS: [Duration; 2] = if cfg!(test) {
    [Duration::ZERO; 2]
} else {
    [Duration::from_millis(250), Duration::from_secs(1)]
};

pub enum Order {
    Keep(Work, Option<PathBuf>),
    Clear,
    /// Deletes another window's draft, once this window's is safe.
    Supersede(Box<LeftDraft>),
}

pub struct Autosave {
    orders: Option<Sender<Order>>,
    thread: Option<thread::JoinHandle<()>>,
}

impl Autosave {
    pub fn new(home: Home, post: Post<Action>) -> Self {
        let (orders, receiver) = channel();
        Self {
            orders: Some(orders),
            thread: Some(thread::spawn(move || serve(&home, &receiver, &post))),
        }
    }

    pub fn order(&self, order: Order) {
        // The thread ends only when this is dropped.
        let _ = self.orders.as_ref().map(|orders| orders.send(order));
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        self.orders = None;
        self.thread.take().map(thread::JoinHandle::join);
    }
}

fn serve(home: &Home, orders: &Receiver<Order>, post: &Post<Action>) {
    let (mut keeper, mut has_failed) = (None, false);
    while let Ok(first) = orders.recv() {
        let start = Instant::now();
        let (superseded, own): (Vec<_>, Vec<_>) = [first]
            .into_iter()
            .chain(orders.try_iter())
            .partition(|order| matches!(order, Order::Supersede(_)));
        // A draft that was taken over is given up only once its successor is on disk.
        if has_failed && own.is_empty() {
            continue;
        }
        let result = own
            .into_iter()
            .next_back()
            .into_iter()
            .chain(superseded)
            .try_for_each(|order| obey(home, &mut keeper, order));
        if let (Err(error), false) = (&result, has_failed) {
            post.send(Action::alert(
                "The draft is not safe from a crash",
                format!("{error} Save it yourself with Ctrl+S."),
            ));
        }
        has_failed = result.is_err();
        thread::sleep((10 * start.elapsed()).clamp(RESTS[0], RESTS[1]));
    }
}

fn obey(home: &Home, keeper: &mut Option<DraftKeeper>, order: Order) -> Result<(), FileError> {
    match (order, &*keeper) {
        (Order::Keep(work, file), Some(keeper)) => keeper.keep(&work, file.as_deref()),
        (Order::Keep(work, file), None) => keeper
            .insert(DraftKeeper::new(home)?)
            .keep(&work, file.as_deref()),
        (Order::Clear, keeper) => keeper.as_ref().map_or(Ok(()), DraftKeeper::clear),
        (Order::Supersede(draft), _) => draft.discard(),
    }
}
