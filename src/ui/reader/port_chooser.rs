//! Choosing where a reader is: a port that was found, the built-in reader, or a name that is typed.

use egui::{Id, Ui};

use crate::reader::ports::Port;
use crate::station::connection::{Endpoint, SIMULATED_PORT};
use crate::ui::design::widgets::{self, TextBox};

const OTHER: &str = "Another port…";
const HINT: &str = if cfg!(windows) {
    "COM3 or tcp://HOST:PORT"
} else {
    "/dev/ttyS0 or tcp://HOST:PORT"
};

/// The ports to choose from, and the choice.
pub struct PortChooser {
    pub ports: Vec<Port>,
    /// As the settings keep it. Blank until one is chosen.
    name: String,
    is_typed: bool,
}

impl PortChooser {
    pub fn new(name: String) -> Self {
        Self {
            ports: Vec::new(),
            name,
            is_typed: false,
        }
    }

    /// The clerk's choice, or else a USB adapter, or else the built-in reader.
    pub fn name(&self) -> &str {
        let adapter = self.ports.first().filter(|port| port.product.is_some());
        match self.name.trim() {
            "" if !self.is_typed => adapter.map_or(SIMULATED_PORT, |port| &port.name),
            name => name,
        }
    }

    /// Says whether a typed name was ended with Enter.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let width = ui.available_width();
        let found = self.ports.iter().map(|port| {
            let product = port.product.as_deref().unwrap_or_default();
            (Some(port.name.clone()), format!("{}  {product}", port.name))
        });
        let others = [
            (
                Some(SIMULATED_PORT.to_owned()),
                Endpoint::Simulated.to_string(),
            ),
            (None, OTHER.to_owned()),
        ];
        let (current, shown) = if self.is_typed {
            (None, OTHER.to_owned())
        } else {
            (
                Some(self.name().to_owned()),
                Endpoint::from(self.name()).to_string(),
            )
        };
        let chosen = widgets::drop_down(ui, "Port", width, (&current, &shown), found.chain(others));
        let is_new = chosen.is_some();
        if let Some(name) = chosen {
            self.is_typed = name.is_none();
            self.name = name.unwrap_or_default();
        }
        if !self.is_typed {
            return false;
        }
        let text_box = TextBox::new(Id::unique("port name"), "Port name", &self.name).free();
        let output = text_box.hint(HINT).width(width).focus(is_new).show(ui);
        let is_submitted = output.is_submitted;
        output.store(&mut self.name);
        is_submitted
    }
}
