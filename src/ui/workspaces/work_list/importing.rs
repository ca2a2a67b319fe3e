//! Showing a file as the vehicles or the containers that it would add to the list.

use super::action::{ListAction, ListRequest};
use crate::import::columns::Mappings;
use crate::import::{Body, ContainerColumn, Import, ListKind, VehicleColumn, forms_in};
use crate::jdtav::{Shipment, SummaryKind};
use crate::ui::import::{ImportPreview, ImportTarget};
use crate::ui::request::{ListImport, Request};
use crate::work_list::WorkList;

/// Reads the rows, so it is for a thread to call.
pub fn preview(file: ListImport, list: &WorkList, mappings: &Mappings) -> ListRequest {
    let form = file.form.unwrap_or_else(|| likely_form(&file.import, list));
    let dialog = match form {
        SummaryKind::UnitMovement => dialog::<VehicleColumn>(file, form, list, mappings),
        SummaryKind::Sustainment => dialog::<ContainerColumn>(file, form, list, mappings),
    };
    ListAction::IfStillOpen(dialog.into()).into()
}

/// Of a workbook with vehicles and containers, the second import takes what the first has left.
fn likely_form(import: &Import, list: &WorkList) -> SummaryKind {
    let forms = forms_in(import);
    let is_new = |&&form: &&SummaryKind| list.rows.iter().all(|row| row.form() != form);
    *forms
        .iter()
        .find(is_new)
        .or(forms.first())
        .unwrap_or(&list.form())
}

fn dialog<K: ListKind<Base = Shipment>>(
    file: ListImport,
    form: SummaryKind,
    list: &WorkList,
    mappings: &Mappings,
) -> ListRequest {
    let target = ImportTarget {
        base: list.defaults_for(form),
        list_form: Some(form),
        accept: |imported| ListAction::Append(imported.rows).into(),
    };
    let mut import = file.import.recast::<K>();
    if let Body::Sheets(sheets) = &mut import.body
        && let Some(sheet) = file.sheet.filter(|&sheet| sheet != sheets.chosen())
    {
        sheets.choose(sheet);
    }
    Request::show(ImportPreview::new(file.source, import, target, mappings))
}
