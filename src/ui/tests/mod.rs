//! The window, used as a clerk would: by its labels and its keys.

mod any_order;
mod closing;
mod consignments;
#[cfg(all(unix, feature = "depot"))]
mod depot;
mod editing;
mod files;
mod herds;
mod inspector;
mod layers;
mod layout;
mod passive;
mod pictures;
mod register;
mod support;
mod tags;
mod waiting;
mod work_list;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, Shape};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use tempfile::TempDir;

use super::app::{App, Surroundings};
use crate::examples::Example;
use crate::jdtav::{RecordField, Shipment};
use crate::station::storage::DataDir;
use pictures::Painter;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(60);

/// A window in a data folder of its own, and the keys and clicks that a test gives it.
pub struct Clerk {
    window: Harness<'static, App>,
    folder: TempDir,
    painter: Painter,
    /// Waits for the window's threads after every key, as a person without noticing does.
    waits_for_threads: bool,
}

impl Clerk {
    fn new() -> Self {
        Self::in_folder(tempfile::tempdir().unwrap())
    }

    fn in_folder(folder: TempDir) -> Self {
        let data_dir = DataDir::at(folder.path().join("home"));
        let painter = Painter::default();
        let window = Harness::builder()
            .with_size([1366.0, 768.0])
            .renderer(painter.clone())
            .build_eframe(|cc| App::new(&cc.egui_ctx, data_dir, Surroundings::Headless));
        let mut clerk = Self {
            window,
            folder,
            painter,
            waits_for_threads: true,
        };
        clerk.settle();
        clerk
    }

    fn with(example: Example) -> Self {
        let mut clerk = Self::new();
        clerk.click("File").click_containing("Examples");
        // The form has a switch that is named like one of the examples.
        let item = clerk.window.get_all_by_label(example.title()).next();
        item.unwrap().click();
        assert_eq!(*clerk.settle().draft(), example.shipment());
        clerk
    }

    /// Ends the program without a word, as a crash does, and starts it again.
    fn restart(self) -> Self {
        drop(self.window);
        Self::in_folder(self.folder)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn draft(&self) -> &Shipment {
        self.window.state().workspaces.shipment.document.contents()
    }

    fn column(&self, field: RecordField) -> Vec<&str> {
        self.draft()
            .records
            .iter()
            .map(|record| record.get(field))
            .collect()
    }

    /// Draws until nothing changes any more.
    fn settle(&mut self) -> &mut Self {
        const MAX_FRAMES: usize = 500;
        for _ in 0..MAX_FRAMES {
            self.window.step();
            if self.waits_for_threads {
                self.wait_for_threads();
            }
            let has_results =
                self.waits_for_threads && !self.window.state().tasks.running().is_empty();
            if !has_results && !self.window.ctx.has_requested_repaint() {
                break;
            }
        }
        self.check_ids();
        self
    }

    /// Two widgets with one ID take each other's clicks, and egui only paints a warning.
    fn check_ids(&self) {
        for clipped in &self.window.output().shapes {
            if let Shape::Text(text) = &clipped.shape {
                let text = text.galley.text();
                assert!(!text.contains(" use of widget ID"), "{text}");
            }
        }
    }

    fn wait_for_threads(&mut self) {
        let app = self.window.state_mut();
        app.tasks.wait(TIMEOUT, |_| true);
        let start = Instant::now();
        while app.journal.is_busy() {
            assert!(start.elapsed() < TIMEOUT, "the register does not answer");
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    /// The last is the one in front.
    #[track_caller]
    fn control<'a>(&'a self, label: &'a str) -> Node<'a> {
        let is_control = |node: &Node<'_>| {
            egui_kittest::kittest::NodeT::accesskit_node(node).role() != Role::Label
        };
        self.window
            .query_all_by_label(label)
            .rfind(is_control)
            .unwrap_or_else(|| panic!("no control {label:?}: {:#?}", self.texts()))
    }

    #[track_caller]
    fn click(&mut self, label: &str) -> &mut Self {
        self.control(label).click();
        self.settle()
    }

    #[track_caller]
    fn click_containing(&mut self, words: &str) -> &mut Self {
        self.wait_for(words)
            .window
            .get_all_by_label_contains(words)
            .next_back()
            .unwrap()
            .click();
        self.settle()
    }

    fn send(&mut self, events: impl IntoIterator<Item = Event>) -> &mut Self {
        self.window.input_mut().events.extend(events);
        self.settle()
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.send(keystroke(modifiers, key))
    }

    fn key(&mut self, key: Key) -> &mut Self {
        self.press(Modifiers::NONE, key)
    }

    fn control_key(&mut self, key: Key) -> &mut Self {
        self.press(Modifiers::COMMAND | Modifiers::CTRL, key)
    }

    /// All between two frames, as a scanner does. `\t` is Tab and `\n` is Enter.
    fn types(&mut self, text: &str) -> &mut Self {
        let events = |character| match character {
            '\t' => keystroke(Modifiers::NONE, Key::Tab).to_vec(),
            '\n' => keystroke(Modifiers::NONE, Key::Enter).to_vec(),
            '\u{1d}' => keystroke(Modifiers::COMMAND | Modifiers::CTRL, Key::CloseBracket).to_vec(),
            '\u{1e}' => keystroke(
                Modifiers::COMMAND | Modifiers::CTRL | Modifiers::SHIFT,
                Key::Num6,
            )
            .to_vec(),
            '\u{4}' => keystroke(Modifiers::COMMAND | Modifiers::CTRL, Key::D).to_vec(),
            other => vec![Event::Text(other.to_string())],
        };
        self.send(text.chars().flat_map(events))
    }

    fn answer_path(&mut self, name: &str) -> &mut Self {
        let path = self.path(name);
        self.wait_for("Type the path")
            .types(&format!("{}\n", path.display()))
    }

    fn drop_file(&mut self, name: &str) -> &mut Self {
        let file = Dropped(self.path(name));
        self.window
            .input_mut()
            .dropped_files
            .push(std::sync::Arc::new(file));

        self.settle()
    }

    fn sees(&self, words: &str) -> bool {
        self.window
            .query_all_by_label_contains(words)
            .next()
            .is_some()
    }

    /// For what a thread does.
    #[track_caller]
    fn wait_for(&mut self, words: &str) -> &mut Self {
        let start = Instant::now();
        while !self.settle().sees(words) {
            assert!(
                start.elapsed() < TIMEOUT,
                "no {words:?} in {:#?}",
                self.texts()
            );
            std::thread::sleep(Duration::from_millis(5));
        }
        self
    }

    fn texts(&self) -> Vec<String> {
        let text = |node: Node<'_>| {
            egui_kittest::kittest::NodeT::accesskit_node(&node)
                .label()
                .or(node.value())
        };
        self.window
            .query_all_by_label_contains("")
            .filter_map(text)
            .collect()
    }

    /// Connects the simulated reader and chooses one of its four tags.
    fn choose_tag(&mut self, number: u8) -> &mut Self {
        if !self.sees("Disconnect") {
            self.click("Connect").wait_for("Disconnect");
        }
        self.click_containing(&format!("○ 11040000000{number}"))
    }
}

/// A file that is dropped on the window.
#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("the window reads the file itself".to_owned())
    }
}

fn keystroke(modifiers: Modifiers, key: Key) -> [Event; 4] {
    let event = |pressed| Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers,
    };
    [
        Event::ModifiersChanged(modifiers),
        event(true),
        event(false),
        Event::ModifiersChanged(Modifiers::NONE),
    ]
}
