//! Opening the window.
//!
//! Starting the graphics driver takes most of the time to the first frame, and rendering the fonts much of the rest.
//! So a second thread rehearses that frame while the driver starts.

use std::panic::resume_unwind;
use std::thread;

use eframe::{NativeOptions, Renderer};
use egui::{
    Context, FullOutput, Plugin, Pos2, RawInput, Rect, TexturesDelta, Vec2, ViewportBuilder, vec2,
};

use super::app::App;
use super::theme;

const SIZE: Vec2 = vec2(1366.0, 768.0);
const LEAST_SIZE: Vec2 = vec2(760.0, 480.0);
/// Rendered letters are kept only while this stays the same, so it must not follow the driver's own limit.
const LARGEST_TEXTURE: usize = 4096;

/// Remote Desktop offers no modern OpenGL, so Windows has a second renderer to fall back on.
pub const RENDERERS: &[Renderer] = &[
    Renderer::Glow,
    #[cfg(windows)]
    Renderer::Wgpu,
];

/// The window has one size on the screen, whatever the `zoom` of its contents.
pub fn options(renderer: Renderer, zoom: f32) -> NativeOptions {
    let viewport = ViewportBuilder::default()
        .with_app_id("tagwright")
        .with_icon(theme::icon())
        .with_inner_size(SIZE / zoom)
        .with_min_inner_size(LEAST_SIZE / zoom);
    // Flat colours gain nothing from dithering, and it is slow without a graphics card.
    NativeOptions {
        viewport,
        renderer,
        dithering: false,
        system_font_fallback: false,
        ..NativeOptions::default()
    }
}

/// Shows the app that `make` makes until its window is closed.
pub fn run(renderer: Renderer, make: impl FnOnce(&Context) -> App) -> eframe::Result {
    let context = Context::default();
    let mut app = make(&context);
    let options = options(renderer, context.zoom_factor());
    let rehearsal = thread::spawn(move || {
        rehearse(&mut app);
        app
    });
    let create = |_: &eframe::CreationContext<'_>| {
        Ok(Box::new(
            rehearsal
                .join()
                .unwrap_or_else(|panic| resume_unwind(panic)),
        ) as Box<dyn eframe::App>)
    };
    eframe::run_native_ext("Tagwright", options, Some(context), Box::new(create))
}

/// Only draws. No action is applied, since the window may yet fail to open.
fn rehearse(app: &mut App) {
    let context = app.context.clone();
    let input = RawInput {
        screen_rect: Some(Rect::from_min_size(
            Pos2::ZERO,
            SIZE / context.zoom_factor(),
        )),
        max_texture_side: Some(LARGEST_TEXTURE),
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
        input.max_texture_side = input.max_texture_side.map(|side| side.min(LARGEST_TEXTURE));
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
