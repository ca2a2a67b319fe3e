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

/// Once the menu and any dialog that it has led to are closed, unless the focus has gone elsewhere.
pub fn give_focus_back(context: &Context) {
    if Popup::is_any_open(context) || context.memory(|memory| memory.top_modal_layer().is_some()) {
        return;
    }
    let Some(FocusBefore(before)) = context.data(|data| data.get_temp(store())) else {
        return;
    };
    let focused = context.memory(Memory::focused);
    // The item that was chosen keeps the focus for a frame after it has gone.
    let is_in_menu = |id| {
        context
            .read_response(id)
            .is_none_or(|one| one.layer_id.order != egui::Order::Background)
    };
    if focused.is_some_and(is_in_menu) {
        return context.request_repaint();
    }
    context.data_mut(|data| data.remove::<FocusBefore>(store()));
    if let (None, Some(id)) = (focused, before) {
        context.memory_mut(|memory| memory.request_focus(id));
        context.request_repaint();
    }
}
