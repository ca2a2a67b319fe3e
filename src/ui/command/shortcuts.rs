//! From keys to commands.

use egui::{Event, InputState, Key, KeyboardShortcut, Modifiers};

use super::kinds::{Command, CommonCommand, ListCommand, RowCommand};
use super::menus::all_commands;

const OTHER_REDO: KeyboardShortcut =
    KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::Z);
const DELETE_ROWS: Command = Command::List(ListCommand::Row(RowCommand::Delete));

/// The command whose shortcut was just pressed. No widget then sees the key.
pub fn take_pressed(input: &mut InputState, is_typing: bool) -> Option<Command> {
    // egui overlooks Alt, but Alt+F4 is the system's, and Ctrl+Alt types letters on some keyboards.
    let has_alt = |event: &Event| match event {
        Event::Key {
            pressed, modifiers, ..
        } => *pressed && modifiers.alt,
        _ => false,
    };
    if input.events.iter().any(has_alt) {
        return None;
    }
    let mut shortcuts: Vec<_> = all_commands()
        .filter_map(|command| Some((command, command.shortcut()?)))
        .collect();
    shortcuts.push((CommonCommand::Redo.into(), OTHER_REDO));
    if is_typing {
        // In text, that key deletes a word.
        shortcuts.retain(|(command, _)| *command != DELETE_ROWS);
    }
    // egui lets Ctrl+Shift+S pass for Ctrl+S.
    shortcuts.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    shortcuts
        .into_iter()
        .find(|(_, shortcut)| input.consume_shortcut(shortcut))
        .map(|(command, _)| command)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_two_commands_share_a_shortcut_or_a_label() {
        let shortcuts: Vec<_> = all_commands().filter_map(Command::shortcut).collect();
        assert_eq!(
            shortcuts.iter().collect::<HashSet<_>>().len(),
            shortcuts.len()
        );
        assert_eq!(
            all_commands()
                .map(Command::label)
                .collect::<HashSet<_>>()
                .len(),
            all_commands().count()
        );
    }
}
