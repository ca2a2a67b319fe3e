//! Queries as a handheld makes them, over the draft, tag images or the tags in range.

use egui::{Button, Frame, Id, Panel, Ui};

use crate::jdtav::query::{self, Operator, Query};
use crate::jdtav::{Place, RecordField, Shipment};
use crate::prose::{counted, grouped};
use crate::reader::TagId;
use crate::ui::action::Action;
use crate::ui::command::Command;
use crate::ui::errands::FileRequest;
use crate::ui::filing::IMAGES;
use crate::ui::memory::TagView;
use crate::ui::scene::Scene;
use crate::ui::theme;
use crate::ui::widgets::{self, Entry, Listing};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    Draft,
    Tags,
    Images,
}

/// A tag or a file that was read for searching, or why it could not be.
pub struct Source {
    pub tag: Option<TagId>,
    pub view: Result<TagView, String>,
}

#[derive(Clone, Copy)]
struct Match {
    /// `None` for the draft.
    source: Option<usize>,
    record: usize,
}

pub struct Search {
    query: Query,
    scope: Scope,
    sources: Vec<Source>,
    /// `None` until worked out.
    matches: Option<Vec<Match>>,
    chosen: Option<usize>,
    wants_focus: bool,
}

impl Default for Search {
    fn default() -> Self {
        let query = Query {
            field: RecordField::Nsn,
            operator: Operator::Contains,
            value: String::new(),
            ignore_case: false,
        };
        Self {
            query,
            scope: Scope::Draft,
            sources: Vec::new(),
            matches: None,
            chosen: None,
            wants_focus: false,
        }
    }
}

impl Search {
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    pub fn set_sources(&mut self, sources: Vec<Source>) {
        self.sources = sources;
        self.forget_matches();
        self.focus();
    }

    pub fn forget_matches(&mut self) {
        (self.matches, self.chosen) = (None, None);
    }

    fn shipment<'a>(&'a self, source: Option<usize>, draft: &'a Shipment) -> Option<&'a Shipment> {
        source.map_or(Some(draft), |source| {
            self.sources[source]
                .view
                .as_ref()
                .ok()?
                .reading
                .shipment
                .as_ref()
        })
    }

    fn find(&self, draft: &Shipment) -> Vec<Match> {
        let sources: Vec<_> = if self.scope == Scope::Draft {
            vec![None]
        } else {
            (0..self.sources.len()).map(Some).collect()
        };
        let in_source = |source| {
            let records = self
                .shipment(source, draft)
                .map(|shipment| self.query.matches(shipment))
                .unwrap_or_default();
            records
                .into_iter()
                .map(move |record| Match { source, record })
        };
        sources.into_iter().flat_map(in_source).collect()
    }

    pub fn show(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let is_submitted = Panel::top("query")
            .frame(Frame::NONE.inner_margin(12))
            .show(ui, |ui| self.form(ui, scene))
            .inner;
        if let Err(error) = self.query.validate() {
            return widgets::empty_state(ui, "Not a number", &format!("{error}."));
        }
        let matches = self
            .matches
            .take()
            .unwrap_or_else(|| self.find(scene.shipment));
        if matches.is_empty() {
            let advice = match self.scope {
                Scope::Tags if self.sources.is_empty() => {
                    "Read the tags in range first.".to_owned()
                }
                Scope::Images if self.sources.is_empty() => {
                    "Choose the tag images first.".to_owned()
                }
                _ => self.query.doubt().unwrap_or_else(|| {
                    "Like a handheld, it looks only in the chosen field.".to_owned()
                }),
            };
            widgets::empty_state(ui, "No record matches", &advice);
        } else {
            let next =
                is_submitted.then(|| self.chosen.map_or(0, |chosen| (chosen + 1) % matches.len()));
            if let Some(row) = self.listing(ui, scene.shipment, &matches).or(next) {
                self.chosen = Some(row);
                scene.ask(self.link(matches[row]));
            }
        }
        self.matches = Some(matches);
    }

    fn link(&self, found: Match) -> Action {
        let place = |shipment: Option<&Shipment>| {
            let is_data =
                shipment.is_some_and(|shipment| !shipment.records[found.record].is_commodity());
            Place::Record(
                found.record,
                if is_data {
                    RecordField::VALUE
                } else {
                    self.query.field
                },
            )
        };
        match found
            .source
            .and_then(|source| self.sources[source].view.as_ref().ok())
        {
            Some(view) => Action::Inspect(
                view.clone().into(),
                Some(place(view.reading.shipment.as_ref())),
            ),
            None => Action::GoTo(place(None)),
        }
    }

    /// Says whether Enter was pressed.
    fn form(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) -> bool {
        let before = (self.query.clone(), self.scope);
        let query = &mut self.query;
        let row = ui.horizontal_wrapped(|ui| {
            let fields = query::fields().map(|field| {
                (
                    field,
                    format!("{} ({})", field.database_name(), field.column().label),
                )
            });
            query.field = widgets::drop_down(
                ui,
                "Field",
                130.0,
                (&query.field, query.field.database_name()),
                fields,
            )
            .unwrap_or(query.field);
            let operators = Operator::ALL.map(|operator| (operator, operator.words()));
            query.operator = widgets::drop_down(
                ui,
                "Operator",
                220.0,
                (&query.operator, query.operator.words()),
                operators,
            )
            .unwrap_or(query.operator);
            let entry = Entry::new(
                Id::unique("query value"),
                "Value to search for",
                &query.value,
            )
            .free()
            .characters(20)
            .hint("Value");
            let entered = entry.focus(std::mem::take(&mut self.wants_focus)).show(ui);
            query.value = entered.changed.unwrap_or_else(|| query.value.clone());
            ui.checkbox(&mut query.ignore_case, "Ignore case")
                .on_hover_text("A handheld never does.");
            entered.is_submitted
        });
        ui.horizontal_wrapped(|ui| self.scopes(ui, scene));
        for source in self.sources.iter().filter(|_| self.scope != Scope::Draft) {
            let fault = match &source.view {
                Ok(view)
                    if view
                        .reading
                        .findings
                        .iter()
                        .any(|finding| finding.is_error()) =>
                {
                    format!("{} is damaged; a match may be missed.", view.title)
                }
                Ok(_) => continue,
                Err(error) => format!("Not searched. {error}"),
            };
            ui.colored_label(
                theme::palette(ui).error.ink,
                format!("{} {fault}", widgets::CROSS),
            );
        }
        if before != (self.query.clone(), self.scope) {
            self.forget_matches();
        }
        row.inner
    }

    fn scopes(&mut self, ui: &mut Ui, scene: &mut Scene<'_>) {
        let scopes = [
            (Scope::Draft, "This draft"),
            (Scope::Tags, "Tags in range"),
            (Scope::Images, "Tag images"),
        ];
        if let Some(scope) =
            widgets::segmented(ui, self.scope, scopes).filter(|&scope| scope != self.scope)
        {
            self.scope = scope;
            self.sources.clear();
            self.forget_matches();
        }
        if self.scope == Scope::Images && ui.button("Choose files…").clicked() {
            scene.ask(Action::Pick(FileRequest::several(
                "Search tag images",
                IMAGES,
                Action::SearchImages,
            )));
        }
        if self.scope == Scope::Tags {
            let obstacle = scene.obstacle(Command::NextTag);
            if ui
                .add_enabled(obstacle.is_none(), Button::new("Read the tags"))
                .on_disabled_hover_text(obstacle.unwrap_or_default())
                .clicked()
            {
                scene.ask(Action::SearchTags);
            }
            let found = self
                .matches
                .as_ref()
                .zip(self.chosen)
                .and_then(|(matches, chosen)| self.sources[matches[chosen].source?].tag);
            let beep = ui.add_enabled(
                found.is_some() && obstacle.is_none(),
                Button::new("Beep its tag"),
            );
            scene.actions.extend(
                found
                    .filter(|_| {
                        beep.on_disabled_hover_text("Choose a match first.")
                            .clicked()
                    })
                    .map(Action::Beep),
            );
        }
        let count = self.matches.as_ref().map_or(0, Vec::len);
        let among = match self.scope {
            Scope::Draft => String::new(),
            Scope::Tags => format!(" on {}", counted(self.sources.len(), "tag")),
            Scope::Images => format!(" in {}", counted(self.sources.len(), "file")),
        };
        ui.weak(format!(
            "{} {}{among}",
            grouped(count),
            if count == 1 { "match" } else { "matches" }
        ));
        if self.matches.is_none() {
            ui.request_repaint();
        }
    }

    fn listing(&self, ui: &mut Ui, draft: &Shipment, matches: &[Match]) -> Option<usize> {
        let columns = [
            ("Where", 16),
            ("Shipment", 17),
            ("Record", 6),
            ("Item or header", 14),
            ("NSN or value", 16),
            ("Quantity", 8),
            ("Found", 17),
        ];
        Listing {
            name: "Match",
            columns: &columns,
            rows: matches.len(),
            chosen: self.chosen,
            reveal: false,
        }
        .show(ui, |row| {
            let Match {
                source,
                record: index,
            } = matches[row];
            let title = source
                .and_then(|source| self.sources[source].view.as_ref().ok())
                .map_or("Draft", |view| &view.title);
            let Some(shipment) = self.shipment(source, draft) else {
                return (Vec::new(), None);
            };
            let (record, number) = (&shipment.records[index], (index + 1).to_string());
            let named = if record.is_commodity() {
                [RecordField::Nomenclature, RecordField::Nsn]
            } else {
                [RecordField::HEADER, RecordField::VALUE]
            };
            let values = named
                .into_iter()
                .chain([RecordField::Quantity, self.query.field])
                .map(|field| record.get(field));
            (
                [title, shipment.tcn(), &number]
                    .into_iter()
                    .chain(values)
                    .map(str::to_owned)
                    .collect(),
                None,
            )
        })
    }
}
