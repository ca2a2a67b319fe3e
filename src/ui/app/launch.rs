//! Opening the window.
//!
//! Starting the graphics driver takes most of the time to the first frame, and rendering the fonts
//! much of the rest. So a second thread rehearses that frame while the driver starts.

use std::panic::resume_unwind;
use std::path::Path;
use std::thread;

use eframe::{CreationContext, NativeOptions, Renderer};
use egui::{
    Context, FullOutput, Plugin, Pos2, RawInput, Rect, TexturesDelta, ViewportCommand, pos2, vec2,
};

use super::action::AppAction;
use super::guard::Guard;
use super::placement::{self, Fitting};
use super::window::App;
use crate::station::storage::settings::WindowPlace;
use crate::ui::design::theme;

/// Rendered letters are kept only while this stays the same, so it must not follow the driver's own
/// limit.
const MAX_TEXTURE_SIDE: usize = 4096;

/// Remote Desktop offers no modern OpenGL, so Windows has a second renderer to fall back on.
pub const RENDERERS: &[Renderer] = &[
    Renderer::Glow,
    #[cfg(windows)]
    Renderer::Wgpu,
];

pub fn options(renderer: Renderer, place: Option<WindowPlace>, zoom: f32) -> NativeOptions {
    let viewport = placement::viewport(place, zoom)
        .with_app_id("tagwright")
        .with_icon(theme::icon());
    // Flat colours gain nothing from dithering, and it is slow without a graphics card.
    NativeOptions {
        viewport,
        renderer,
        dithering: false,
        system_font_fallback: false,
        ..NativeOptions::default()
    }
}

/// Shows the app that `make` makes, with `file` open, until its window is closed.
pub fn run(
    renderer: Renderer,
    make: impl Fn(&Context) -> App + 'static,
    file: Option<&Path>,
) -> eframe::Result {
    let context = Context::default();
    let mut app = make(&context);
    if let Some(file) = file {
        app.ask(AppAction::Open(vec![file.to_owned()]));
    }
    let place = app.settings.window;
    let options = options(renderer, place, context.zoom_factor());
    let rehearsal = thread::Builder::new()
        .name("Rehearsing the first frame".to_owned())
        .spawn({
            let context = context.clone();
            move || {
                rehearse(&mut app, &context);
                app
            }
        });
    let create = |creation: &CreationContext<'_>| {
        let app = rehearsal?
            .join()
            .unwrap_or_else(|panic| resume_unwind(panic));
        fit_screen(creation, place);
        Ok(Box::new(Guard::new(app, make)) as Box<dyn eframe::App>)
    };
    eframe::run_native_ext("Tagwright", options, Some(context), Box::new(create))
}

/// The screens are known only once there is a window.
fn fit_screen(creation: &CreationContext<'_>, place: Option<WindowPlace>) {
    let Some(window) = creation.winit_window() else {
        return;
    };
    let scale = window.scale_factor();
    let monitors = window
        .primary_monitor()
        .into_iter()
        .chain(window.available_monitors());
    let screens: Vec<_> = monitors
        .map(|monitor| {
            let corner = monitor.position().to_logical::<f32>(scale);
            let size = monitor.size().to_logical::<f32>(scale);
            Rect::from_min_size(pos2(corner.x, corner.y), vec2(size.width, size.height))
        })
        .collect();
    let context = &creation.egui_ctx;
    match placement::fitting(place, &screens) {
        Fitting::Fits => {}
        // As a command it comes after the first frame. X11 ignores it while the window is hidden.
        Fitting::Maximise => context.send_viewport_cmd(ViewportCommand::Maximized(true)),
        Fitting::MoveTo(corner) => context.send_viewport_cmd(ViewportCommand::OuterPosition(
            corner / context.zoom_factor(),
        )),
    }
}

/// Only draws. No request is applied, since the window may yet fail to open.
fn rehearse(app: &mut App, context: &Context) {
    let size = placement::size(app.settings.window) / context.zoom_factor();
    let input = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
        max_texture_side: Some(MAX_TEXTURE_SIDE),
        ..RawInput::default()
    };
    // egui tells the title bar its theme only once, and there is none yet.
    context.options_mut(|options| options.sync_window_theme = false);
    let output = context.run_ui(input, |ui| app.draw(ui));
    context.options_mut(|options| options.sync_window_theme = true);
    context.add_plugin(Rehearsed(output.textures_delta));
}

/// Hands the renderer the rehearsal's font texture, with the first real frame.
struct Rehearsed(TexturesDelta);

impl Plugin for Rehearsed {
    fn debug_name(&self) -> &'static str {
        "rehearsed"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.max_texture_side = input
            .max_texture_side
            .map(|side| side.min(MAX_TEXTURE_SIDE));
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let later = std::mem::replace(&mut output.textures_delta, std::mem::take(&mut self.0));
        output.textures_delta.append(later);
    }
}

impl Drop for Rehearsed {
    /// egui wants to be told that no renderer ever came.
    fn drop(&mut self) {
        self.0.clear();
    }
}
