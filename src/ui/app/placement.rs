//! The window's size and place: it fits the screen, and opens where it was left.
//!
//! Sizes here are the desktop's own units, whatever the zoom of the contents.

use egui::{Context, Pos2, Rect, Vec2, ViewportBuilder, vec2};

use crate::station::storage::settings::WindowPlace;

/// Leaves a screen of 1366 by 768 room for a title bar and a task bar.
const FIRST_SIZE: Vec2 = vec2(1280.0, 680.0);
const MIN_SIZE: Vec2 = vec2(760.0, 480.0);
/// On a screen no larger than this, the window starts maximised.
const SMALL_SCREEN: Vec2 = vec2(1600.0, 900.0);
/// A window cannot be moved without this much of its title bar on a screen.
const GRIP: Vec2 = vec2(120.0, 20.0);
/// Nothing that a graphics driver could be asked for is larger.
const MAX_SIDE: f32 = 8192.0;

pub fn size(place: Option<WindowPlace>) -> Vec2 {
    place.map_or(FIRST_SIZE, |place| {
        Vec2::from(place.size).clamp(MIN_SIZE, Vec2::splat(MAX_SIDE))
    })
}

pub fn viewport(place: Option<WindowPlace>, zoom: f32) -> ViewportBuilder {
    let builder = ViewportBuilder::default()
        .with_inner_size(size(place) / zoom)
        .with_min_inner_size(MIN_SIZE / zoom);
    match place.and_then(|place| place.position) {
        Some(position) => builder.with_position(Pos2::from(position) / zoom),
        None => builder,
    }
}

/// What a window that has just been made needs, to be seen whole.
#[derive(Debug, PartialEq)]
pub enum Fitting {
    Fits,
    Maximise,
    /// Its screen has gone.
    MoveTo(Pos2),
}

/// `screens` has the main one first.
pub fn fitting(place: Option<WindowPlace>, screens: &[Rect]) -> Fitting {
    let Some(main) = screens.first() else {
        return Fitting::Fits;
    };
    let Some(place) = place else {
        let is_small = main.width() <= SMALL_SCREEN.x || main.height() <= SMALL_SCREEN.y;
        return if is_small {
            Fitting::Maximise
        } else {
            Fitting::Fits
        };
    };
    let size = size(Some(place));
    let title_bar = Rect::from_min_size(
        place.position.map_or(main.min, Pos2::from),
        vec2(size.x, 2.0 * GRIP.y),
    );
    let has_grip = |screen: &&Rect| {
        let seen = screen.intersect(title_bar).size();
        seen.x >= GRIP.x && seen.y >= GRIP.y
    };
    let own = screens.iter().find(has_grip);
    let screen = own.unwrap_or(main);
    let top = own.map_or(screen.top(), |_| title_bar.top());
    if place.is_maximised || size.x > screen.width() || top + GRIP.y + size.y > screen.bottom() {
        Fitting::Maximise
    } else if own.is_none() {
        Fitting::MoveTo(main.min)
    } else {
        Fitting::Fits
    }
}

/// Where the window is now. While it is maximised, the size to go back to stays as it was `before`.
pub fn current(context: &Context, before: Option<WindowPlace>) -> Option<WindowPlace> {
    let zoom = context.zoom_factor();
    let size = context.viewport_rect().size();
    context.input(|input| {
        let viewport = input.viewport();
        let Some(is_maximised) = viewport
            .maximized
            .filter(|_| viewport.minimized != Some(true))
        else {
            return before;
        };
        if is_maximised {
            let first = WindowPlace {
                size: FIRST_SIZE.into(),
                position: None,
                is_maximised,
            };
            return Some(WindowPlace {
                is_maximised,
                ..before.unwrap_or(first)
            });
        }
        let position = viewport
            .outer_rect
            .map(|rect| (rect.min * zoom).round().into());
        Some(WindowPlace {
            size: (size * zoom).round().into(),
            position,
            is_maximised,
        })
    })
}

#[cfg(test)]
mod tests {
    use egui::pos2;

    use super::*;

    #[test]
    fn a_window_is_brought_onto_the_screens_that_there_are() {
        let laptop = Rect::from_min_size(Pos2::ZERO, vec2(1366.0, 768.0));
        let beside = Rect::from_min_size(pos2(1366.0, 0.0), vec2(1920.0, 1080.0));
        let at = |position, size| {
            Some(WindowPlace {
                size,
                position: Some(position),
                is_maximised: false,
            })
        };
        let cases = [
            (None, vec![laptop], Fitting::Maximise),
            (None, vec![beside, laptop], Fitting::Fits),
            (
                at([40.0, 30.0], [1000.0, 600.0]),
                vec![laptop],
                Fitting::Fits,
            ),
            (
                at([40.0, 300.0], [1000.0, 600.0]),
                vec![laptop],
                Fitting::Maximise,
            ),
            (
                at([1500.0, 30.0], [1600.0, 900.0]),
                vec![laptop, beside],
                Fitting::Fits,
            ),
            (
                at([1500.0, 30.0], [1600.0, 900.0]),
                vec![laptop],
                Fitting::Maximise,
            ),
            (
                at([1500.0, 30.0], [1000.0, 600.0]),
                vec![laptop],
                Fitting::MoveTo(Pos2::ZERO),
            ),
        ];
        for (place, screens, expected) in cases {
            assert_eq!(
                fitting(place, &screens),
                expected,
                "{place:?} on {screens:?}"
            );
        }
    }
}
