//! The memory on the screen as a PNG: which part of the window that is, and saving it.

use std::path::Path;

use egui::{ColorImage, Context, Id, Rect};
use image::{ImageError, ImageFormat, RgbImage};

use crate::disk::{self, FileError};

fn id() -> Id {
    Id::unique("memory on the screen")
}

/// Says that in this frame, `area` shows memory with its legend.
pub fn mark(context: &Context, area: Rect) {
    let frame = context.cumulative_frame_nr();
    context.data_mut(|data| data.insert_temp(id(), (frame, area)));
}

/// What was marked in this frame.
pub fn marked(context: &Context) -> Option<Rect> {
    let (frame, area): (u64, Rect) = context.data(|data| data.get_temp(id()))?;
    (frame == context.cumulative_frame_nr()).then_some(area)
}

/// Saves the part of a screenshot that is in `pixels`.
pub fn save(path: &Path, screen: &ColorImage, pixels: Rect) -> Result<(), FileError> {
    let [width, height] = screen.resolution();
    let columns = (pixels.left() as usize).min(width)..(pixels.right() as usize).min(width);
    let rows = (pixels.top() as usize).min(height)..(pixels.bottom() as usize).min(height);
    let picture = RgbImage::from_fn(columns.len() as u32, rows.len() as u32, |x, y| {
        let colour = screen[(columns.start + x as usize, rows.start + y as usize)];
        [colour.r(), colour.g(), colour.b()].into()
    });
    disk::save_with(path, |draft| {
        picture
            .save_with_format(draft, ImageFormat::Png)
            .map_err(|error| match error {
                ImageError::IoError(error) => error,
                other => std::io::Error::other(other),
            })
    })
}
