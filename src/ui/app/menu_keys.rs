//! Reaching the menus by keyboard, and getting back from them.

use egui::{Context, Event, Id, Key, Memory, Modifiers, Popup, Response, Ui};

/// The control that had the focus when a key opened a menu.
#[derive(Clone, Copy, Default)]
struct FocusBefore(Option<Id>);

fn store() -> Id {
    Id::unique("focus before a menu")
}

/// Whether Alt was just pressed with the first letter of `title`. No box then gets the letter.
pub fn is_called_by_key(ui: &Ui, title: &str) -> bool {
    let Some(letter) = title.get(..1).and_then(Key::from_name) else {
        return false;
    };
    // Ctrl+Alt types letters on some keyboards, and so does Alt alone on a Mac.
    let is_free =
        !cfg!(target_os = "macos") && ui.memory(|memory| memory.top_modal_layer().is_none());
    ui.input_mut(|input| {
        let is_called = is_free && input.consume_key(Modifiers::ALT, letter);
        if is_called {
            input
                .events
                .retain(|event| !matches!(event, Event::Text(_)));
        }
        is_called
    })
}

/// Tab and the arrows then lead from the title into the menu.
pub fn open_by_key(context: &Context, title: &Response) {
    let before = FocusBefore(context.memory(Memory::focused));
    // From one menu to the next, it is still the field that is to be gone back to.
    context.data_mut(|data| _ = data.get_temp_mut_or(store(), before));
    Popup::open_id(context, Popup::default_response_id(title));
    title.request_focus();
    context.request_repaint();
}

/// As the menu closes, so that its command and any dialog find the focus where a shortcut would.
pub fn give_focus_back(context: &Context) {
    if Popup::is_any_open(context) {
        return;
    }
    let Some(FocusBefore(Some(before))) = context.data_mut(|data| data.remove_temp(store())) else {
        return;
    };
    // The key that has closed the menu is not meant for that control.
    let is_key = |event: &Event| matches!(event, Event::Key { .. } | Event::Text(_));
    context.input_mut(|input| input.events.retain(|event| !is_key(event)));
    context.memory_mut(|memory| memory.request_focus(before));
    context.request_repaint();
}
