//! Queries as a handheld makes them, over the draft, tag images or the tags in range.

use std::path::PathBuf;

use egui::{Button, Frame, Id, Panel, Ui};
use strum::VariantArray;

use super::action::{SearchSource, ShipmentAction, ShipmentRequest};
use super::context::ShipmentContext;
use crate::jdtav::query::{self, Query, QueryOperator};
use crate::jdtav::{Place, RecordField, Shipment};
use crate::prose::{counted, grouped};
use crate::station::inspection::TagView;
use crate::ui::command::CommonCommand;
use crate::ui::design::theme;
use crate::ui::design::widgets::{self, Listing, TextBox};
use crate::ui::dialogs::FileRequest;
use crate::ui::dialogs::file_kinds::IMAGES;
use crate::ui::task::Task;

/// Where the Search tab looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Draft,
    Tags,
    Images,
}

/// A record that a query has found.
#[derive(Clone, Copy)]
struct Match {
    /// `None` for the draft.
    source: Option<usize>,
    record: usize,
}

/// The Search tab: its query, what it searches, and what it has found.
pub struct SearchTab {
    query: Query,
    scope: Scope,
    sources: Vec<SearchSource>,
    /// `None` until worked out.
    matches: Option<Vec<Match>>,
    chosen: Option<usize>,
    wants_focus: bool,
}

impl Default for SearchTab {
    fn default() -> Self {
        let query = Query {
            field: RecordField::Nsn,
            operator: QueryOperator::Contains,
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

impl SearchTab {
    pub fn focus(&mut self) {
        self.wants_focus = true;
    }

    /// Takes in what was read for `scope`, unless the clerk has chosen another meanwhile.
    pub fn set_sources(&mut self, scope: Scope, sources: Vec<SearchSource>) {
        if scope != self.scope {
            return;
        }
        self.sources = sources;
        self.forget_matches();
        self.focus();
    }

    pub fn forget_matches(&mut self) {
        self.matches = None;
        self.chosen = None;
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

    pub fn show(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
        let is_submitted = Panel::top("query")
            .frame(Frame::NONE.inner_margin(12))
            .show(ui, |ui| self.form(ui, cx))
            .inner;
        if let Err(error) = self.query.validate() {
            // The form asks for another frame for as long as the matches are unknown.
            self.matches = Some(Vec::new());
            return widgets::empty_state(ui, "Not a number", &format!("{error}."));
        }
        let matches = self
            .matches
            .take()
            .unwrap_or_else(|| self.find(cx.data.shipment));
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
            let mut row = self.listing(ui, cx.data.shipment, &matches);
            if row.is_none() && is_submitted {
                row = Some(self.chosen.map_or(0, |chosen| (chosen + 1) % matches.len()));
            }
            if let Some(row) = row {
                self.chosen = Some(row);
                cx.ask(self.link(matches[row]));
            }
        }
        self.matches = Some(matches);
    }

    fn link(&self, found: Match) -> ShipmentAction {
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
            Some(view) => {
                ShipmentAction::ShowTag(view.clone(), Some(place(view.reading.shipment.as_ref())))
            }
            None => ShipmentAction::GoTo(place(None)),
        }
    }

    /// Says whether Enter was pressed.
    fn form(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) -> bool {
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
            let operators = QueryOperator::VARIANTS
                .iter()
                .copied()
                .map(|operator| (operator, operator.words()));
            query.operator = widgets::drop_down(
                ui,
                "Operator",
                220.0,
                (&query.operator, query.operator.words()),
                operators,
            )
            .unwrap_or(query.operator);
            let text_box = TextBox::new(
                Id::unique("query value"),
                "Value to search for",
                &query.value,
            )
            .free()
            .characters(20)
            .hint("Value");
            let output = text_box
                .focus(std::mem::take(&mut self.wants_focus))
                .show(ui);
            if let Some(value) = output.changed {
                query.value = value;
            }
            ui.checkbox(&mut query.ignore_case, "Ignore case")
                .on_hover_text("A handheld never does.");
            output.is_submitted
        });
        ui.horizontal_wrapped(|ui| self.scopes(ui, cx));
        for source in self.sources.iter().filter(|_| self.scope != Scope::Draft) {
            let fault = match &source.view {
                Ok(view)
                    if view
                        .reading
                        .findings
                        .iter()
                        .any(|finding| finding.is_error()) =>
                {
                    let title = &view.title;
                    format!("{title} is damaged or was read only in part; a match may be missed.")
                }
                Ok(_) => continue,
                Err(error) => format!("Not searched. {error}"),
            };
            ui.colored_label(
                theme::palette(ui).error.foreground,
                format!("{} {fault}", widgets::CROSS),
            );
        }
        if before != (self.query.clone(), self.scope) {
            self.forget_matches();
        }
        row.inner
    }

    fn scopes(&mut self, ui: &mut Ui, cx: &mut ShipmentContext<'_>) {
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
            cx.ask(FileRequest::several(
                "Search tag images",
                IMAGES,
                read_images,
            ));
        }
        if self.scope == Scope::Tags {
            let disabled_reason = cx.disabled_reason(CommonCommand::NextTag);
            if ui
                .add_enabled(disabled_reason.is_none(), Button::new("Read the tags"))
                .on_disabled_hover_text(disabled_reason.unwrap_or_default())
                .clicked()
            {
                cx.ask(ShipmentAction::SearchTags);
            }
            let found = self
                .matches
                .as_ref()
                .zip(self.chosen)
                .and_then(|(matches, chosen)| self.sources[matches[chosen].source?].tag);
            let beep = ui.add_enabled(
                found.is_some() && disabled_reason.is_none(),
                Button::new("Beep its tag"),
            );
            if beep
                .on_disabled_hover_text(disabled_reason.unwrap_or("Choose a match first."))
                .clicked()
                && let Some(tag) = found
            {
                cx.ask(ShipmentAction::Beep(tag));
            }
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
            let record = &shipment.records[index];
            let number = (index + 1).to_string();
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

fn read_images(paths: Vec<PathBuf>) -> ShipmentRequest {
    let source = |path: &PathBuf| {
        let view = TagView::of_file(path).map(|(view, _)| view.into());
        SearchSource {
            tag: None,
            view: view.map_err(|error| error.to_string()),
        }
    };
    let name = format!("Reading {}", counted(paths.len(), "tag image"));
    Task::new(name, move |_| {
        ShipmentAction::SearchIn(paths.iter().map(source).collect()).into()
    })
    .into()
}
