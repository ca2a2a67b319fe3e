//! The form for one identifier. Its hex and its bit map follow each keystroke.

use egui::{Id, Ui};
use strum::VariantArray;

use super::action::PassiveContext;
use super::{animal_fields, explanation};
use crate::passive::animal::{AnimalForm, FlexKind, System};
use crate::passive::identity::Identity;
use crate::passive::level::Level;
use crate::passive::scheme::{DOD_96, Part, Scheme, SchemeKind};
use crate::passive::series::Series;
use crate::passive::{EpcError, PrefixIndex, gs1};
use crate::station::storage::settings::PassiveSettings;
use crate::ui::command::PassiveCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, TextBox};

/// The Identifier page: the parts of one identifier, as they are typed.
pub struct IdentifierForm {
    /// `None` is an animal.
    level: Option<Level>,
    scheme: &'static Scheme,
    cage: String,
    prefix: String,
    /// By `SchemeKind as usize`, since an item reference is no asset type.
    classes: [String; SchemeKind::VARIANTS.len()],
    pub serial: String,
    /// A GTIN or an SSCC as it is printed, and the length of its prefix.
    printed: [String; 2],
    animal: AnimalForm,
    /// An animal's tag is to be locked for good.
    locks_for_good: bool,
    /// A click leaves the keyboard nowhere, so one that changes the fields sends it to the first.
    was_switched: bool,
}

fn purpose(kind: SchemeKind) -> &'static str {
    match kind {
        SchemeKind::Dod => "For any supplier: it needs only a CAGE code or a DoDAAC.",
        SchemeKind::Sgtin => {
            "For GS1 members: a trade item, or a pack of one kind of item, with a serial number."
        }
        SchemeKind::Sscc => "For GS1 members: a case or pallet of any mixture of items.",
        SchemeKind::Grai => {
            "For GS1 members: an asset that comes back, such as a cylinder or a crate."
        }
        SchemeKind::Giai => "For GS1 members: one particular asset.",
    }
}

impl IdentifierForm {
    pub fn new(settings: &PassiveSettings) -> Self {
        let mut classes: [String; SchemeKind::VARIANTS.len()] = Default::default();
        classes[SchemeKind::Sscc as usize].push('0');
        let animal = AnimalForm::new(System::Ain, "");
        let mut form = Self {
            level: Some(Level::Case),
            scheme: DOD_96,
            cage: String::new(),
            prefix: String::new(),
            classes,
            serial: String::new(),
            printed: Default::default(),
            animal,
            locks_for_good: false,
            was_switched: false,
        };
        form.suggest_defaults(settings);
        form
    }

    /// Fills what is blank from the station's defaults, which may have been set since.
    pub fn suggest_defaults(&mut self, settings: &PassiveSettings) {
        self.suggest_cage(&settings.cage);
        if self.prefix.is_empty() {
            self.prefix.clone_from(&settings.company_prefix);
        }
    }

    /// A consignment's CAGE code need not be typed again.
    pub fn suggest_cage(&mut self, cage: &str) {
        if self.cage.is_empty() {
            cage.clone_into(&mut self.cage);
        }
    }

    fn series(&self) -> Option<Series> {
        let kind = self.scheme.kind;
        let owner = if kind == SchemeKind::Dod {
            &self.cage
        } else {
            &self.prefix
        };
        let class = &self.classes[kind as usize];
        Some(Series {
            scheme: self.scheme,
            filter: self.level?.filter(kind)?,
            owner: owner.trim().to_owned(),
            class: class.trim().to_owned(),
        })
    }

    /// Everything but the serial number, or why that will not do.
    pub fn valid_series(&self, prefixes: &PrefixIndex) -> Result<Series, &'static str> {
        let series = self
            .series()
            .ok_or("Animal IDs are allotted by USDA. For a run of them, go to the Herd page.")?;
        series
            .largest_serial(prefixes)
            .map(|_| series)
            .map_err(|_| "Fill in the fields before the serial number first.")
    }

    pub fn identity(&self, prefixes: &PrefixIndex) -> Result<Identity, EpcError> {
        match self.series() {
            Some(series) => series
                .with_serial(self.serial.trim(), prefixes)
                .map(Identity::from),
            None => self.animal.animal().map(Identity::from),
        }
    }

    pub fn is_for_animal(&self) -> bool {
        self.level.is_none()
    }

    pub fn is_permanent(&self) -> bool {
        self.is_for_animal() && self.locks_for_good
    }

    /// `last_verified` is the EPC that was last written.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        prefixes: &PrefixIndex,
        last_verified: Option<&[u8]>,
        takes_focus: bool,
    ) {
        let takes_focus = takes_focus || self.was_switched;
        let before = (self.level, self.scheme, self.animal.system);
        widgets::section(ui, "What is tagged");
        let choices = Level::VARIANTS
            .iter()
            .copied()
            .map(|level| (Some(level), level.name()))
            .chain([(None, "Animal")]);
        self.level = widgets::segmented(ui, self.level, choices).unwrap_or(self.level);
        let is_still_blank = match self.level {
            Some(level) => self.pack_fields(ui, cx, level, prefixes, takes_focus),
            None => self.animal_fields(ui, last_verified, takes_focus),
        };
        self.was_switched = before != (self.level, self.scheme, self.animal.system)
            && ui.input(|input| input.pointer.any_click());
        ui.add_space(4.0);
        ui.separator();
        match self.identity(prefixes) {
            Ok(identity) => explanation::show(ui, &identity),
            Err(_) if is_still_blank => {
                ui.weak("Fill in the fields, and the identifier appears here with all its bits.");
            }
            Err(error) => widgets::error_label(ui, error),
        }
    }

    /// Says whether all that is wrong is a field that has not been filled in yet.
    fn pack_fields(
        &mut self,
        ui: &mut Ui,
        cx: &mut PassiveContext<'_>,
        level: Level,
        prefixes: &PrefixIndex,
        takes_focus: bool,
    ) -> bool {
        widgets::section(ui, "Kind of identifier");
        self.scheme = level
            .schemes()
            .find(|scheme| *scheme == self.scheme)
            .unwrap_or(DOD_96);
        ui.horizontal_wrapped(|ui| {
            let kinds = level
                .schemes()
                .filter(|scheme| scheme.bits == self.scheme.bits)
                .map(|scheme| (scheme.kind, scheme.name));
            let kind = widgets::segmented(ui, self.scheme.kind, kinds).unwrap_or(self.scheme.kind);
            let bits = widgets::segmented(
                ui,
                self.scheme.bits,
                [(96, "96 bits"), (64, "64 bits (retired)")],
            )
            .unwrap_or(self.scheme.bits);
            self.scheme = Scheme::of(kind, bits).unwrap_or(DOD_96);
        });
        let kind = self.scheme.kind;
        widgets::caption(ui, purpose(kind));
        if matches!(kind, SchemeKind::Sgtin | SchemeKind::Sscc) {
            self.printed_key(ui);
        }

        let faulty_part = self.identity(prefixes).err().and_then(|error| error.part);
        let mut is_blank = false;
        let mut takes_focus = takes_focus;
        let error = theme::palette(ui).error;
        widgets::field_row(ui, |ui| {
            let mut field = |parts: &[Part], label: &str, text: &mut String, characters| {
                let is_faulty = faulty_part.is_some_and(|part| parts.contains(&part));
                is_blank |= is_faulty && text.is_empty();
                let text_box = TextBox::new(Id::unique(("identifier", label)), label, text)
                    .characters(characters)
                    .focus(std::mem::take(&mut takes_focus));
                text_box
                    .tone((is_faulty && !text.is_empty()).then_some(error))
                    .show_under(ui, label)
                    .store(text);
            };
            match kind {
                SchemeKind::Dod => field(&[Part::Code], Part::Code.name(kind), &mut self.cage, 12),
                _ => field(
                    &[Part::Prefix],
                    Part::Prefix.name(kind),
                    &mut self.prefix,
                    12,
                ),
            }
            let class = &mut self.classes[kind as usize];
            match kind {
                SchemeKind::Sgtin => field(&[Part::Reference], "Indicator and item", class, 12),
                SchemeKind::Grai => field(&[Part::Reference], Part::Reference.name(kind), class, 8),
                SchemeKind::Sscc => field(&[], "Extension digit", class, 2),
                SchemeKind::Dod | SchemeKind::Giai => {}
            }
            let (parts, label): (&[Part], _) = if kind.has_serial() {
                (&[Part::Serial], Part::Serial.name(kind))
            } else {
                (&[Part::Serial, Part::Reference], Part::Reference.name(kind))
            };
            field(
                parts,
                label,
                &mut self.serial,
                if kind == SchemeKind::Giai { 19 } else { 13 },
            );
        });
        ui.horizontal_wrapped(|ui| {
            cx.button(ui, PassiveCommand::NextSerial);
            cx.button(ui, PassiveCommand::IssueBatch);
            if self.scheme.is_retired() && kind != SchemeKind::Dod {
                cx.button(ui, PassiveCommand::PrefixIndex);
            }
        });
        is_blank
    }

    /// Fills the fields from a key as it stands under a bar code.
    fn printed_key(&mut self, ui: &mut Ui) {
        let kind = self.scheme.kind;
        let [key, length] = &mut self.printed;
        let mut has_changed = false;
        widgets::field_row(ui, |ui| {
            let label = if kind == SchemeKind::Sgtin {
                "Fill from a printed GTIN"
            } else {
                "Fill from a printed SSCC"
            };
            has_changed = widgets::labelled_box(ui, label, key, 22).changed()
                | widgets::labelled_box(ui, "Its prefix's length", length, 3).changed();
        });
        match gs1::split_key(kind, key, length.trim().parse().ok()) {
            Ok((prefix, mut class)) if has_changed => {
                if kind == SchemeKind::Sscc {
                    self.serial = class.split_off(1);
                }
                self.prefix = prefix;
                self.classes[kind as usize] = class;
            }
            Err(error) if !key.trim().is_empty() => {
                // The fields must not go on showing the key that was there before.
                if has_changed {
                    self.prefix.clear();
                }
                widgets::error_label(ui, error);
            }
            _ => {}
        }
    }

    /// Says whether the ID or its flex value has not been typed yet.
    fn animal_fields(
        &mut self,
        ui: &mut Ui,
        last_verified: Option<&[u8]>,
        takes_focus: bool,
    ) -> bool {
        let form = &mut self.animal;
        let written = form.animal().ok();
        let written = written.filter(|animal| Some(&animal.to_bytes()[..]) == last_verified);
        widgets::section(ui, "USDA numbering system");
        animal_fields::system_switch(ui, form);
        widgets::caption(ui, format!("The ID is {}.", form.system.shape()));
        widgets::field_row(ui, |ui| {
            TextBox::new(Id::unique("animal ID"), "Animal ID", &form.id)
                .characters(22)
                .focus(takes_focus)
                .show_under(ui, "Animal ID")
                .store(&mut form.id);
            animal_fields::content_type(ui, form);
        });
        // A management number belongs to the animal whose tag has it.
        if written.is_some_and(|written| form.animal().ok() != Some(written)) {
            form.flex.clear();
        }
        widgets::caption(
            ui,
            "A flex value is optional: a second number or text to go with the ID.",
        );
        ui.horizontal_wrapped(|ui| {
            let kinds = FlexKind::VARIANTS
                .iter()
                .copied()
                .map(|kind| (kind, kind.name()));
            form.flex_kind = widgets::drop_down(
                ui,
                "Flex",
                170.0,
                (&form.flex_kind, form.flex_kind.name()),
                kinds,
            )
            .unwrap_or(form.flex_kind);
            if form.flex_kind != FlexKind::None {
                TextBox::new(Id::unique("flex"), form.flex_kind.name(), &form.flex)
                    .free()
                    .characters(20)
                    .show(ui)
                    .store(&mut form.flex);
            }
        });
        animal_fields::options(ui, form, &mut self.locks_for_good);
        form.id.is_empty() || form.flex_kind != FlexKind::None && form.flex.is_empty()
    }
}
