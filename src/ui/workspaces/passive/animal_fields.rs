//! The choices that one animal's form and a herd's have in common.

use egui::Ui;
use strum::VariantArray;

use crate::passive::animal::{AnimalForm, MAX_REISSUES, System};
use crate::station::passive::PERMANENT_LOCK_WARNING;
use crate::ui::design::widgets;

pub fn system_switch(ui: &mut Ui, form: &mut AnimalForm) {
    let systems = System::VARIANTS
        .iter()
        .map(|&system| (system, system.name()));
    form.system = widgets::segmented(ui, form.system, systems).unwrap_or(form.system);
}

/// Only a flock ID needs one.
pub fn content_type(ui: &mut Ui, form: &mut AnimalForm) {
    if form.system == System::Flock {
        widgets::labelled_box(ui, "Content type", &mut form.content_type, 3);
    }
}

/// The reissue counter, the user-memory bit and the permanent lock.
pub fn options(ui: &mut Ui, form: &mut AnimalForm, is_permanent: &mut bool) {
    ui.horizontal_wrapped(|ui| {
        let words = |count| match count {
            0 => "First issue".to_owned(),
            _ => format!("Reissue {count}"),
        };
        let counts = (0..=MAX_REISSUES).map(|count| (count, words(count)));
        let current = (&form.reissue, &*words(form.reissue));
        form.reissue = widgets::drop_down(ui, "Reissue counter", 170.0, current, counts)
            .unwrap_or(form.reissue);
        ui.checkbox(&mut form.has_user_memory, "Its user memory holds data");
        ui.checkbox(is_permanent, "Lock it for good once it is verified")
            .on_hover_text(format!(
                "USDA's standard wants the ID read-only. {PERMANENT_LOCK_WARNING}"
            ));
    });
}
