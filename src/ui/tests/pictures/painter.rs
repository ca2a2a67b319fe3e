//! Paints a frame's triangles without a graphics card, as egui's OpenGL shader does.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use egui::epaint::{Primitive, Vertex};
use egui::{
    ColorImage, Context, FullOutput, ImageData, Pos2, Rect, TextureId, TexturesDelta, pos2,
};
use egui_kittest::TestRenderer;
use image::RgbImage;

/// Keeps a window's textures. Its clones share them.
#[derive(Clone, Default)]
pub struct Painter(Arc<Mutex<HashMap<TextureId, ColorImage>>>);

impl TestRenderer for Painter {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut textures = self.0.lock().unwrap();
        for (id, changes) in delta.set.drain() {
            for change in changes {
                let ImageData::Color(patch) = &change.image;
                let Some([left, top]) = change.pos else {
                    textures.insert(id, ColorImage::clone(patch));
                    continue;
                };
                let texture = textures.get_mut(&id).unwrap();
                for (index, &colour) in patch.pixels().iter().enumerate() {
                    texture[(left + index % patch.width(), top + index / patch.width())] = colour;
                }
            }
        }
        delta.clear();
    }
}

impl Painter {
    pub fn paint(&self, context: &Context, output: &FullOutput) -> RgbImage {
        let screen = context.content_rect();
        let [red, green, blue, _] = context.global_style().visuals.window_fill.to_array();
        let page = [red, green, blue].into();
        let mut picture = RgbImage::from_pixel(screen.width() as u32, screen.height() as u32, page);
        let textures = self.0.lock().unwrap();
        for clipped in context.tessellate(output.shapes.clone(), 1.0) {
            let Primitive::Mesh(mesh) = clipped.primitive else {
                continue;
            };
            let clip = clipped.clip_rect.intersect(screen);
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                fill(&mut picture, clip, corners, &textures[&mesh.texture_id]);
            }
        }
        picture
    }
}

/// Twice the area of a triangle, with the sign of its turn.
fn area(a: Pos2, b: Pos2, c: Pos2) -> f32 {
    (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
}

fn fill(picture: &mut RgbImage, clip: Rect, corners: [Vertex; 3], texture: &ColorImage) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let whole = area(a, b, c);
    let bounds = Rect::from_points(&[a, b, c]).expand(0.5).intersect(clip);
    for y in bounds.top().round() as u32..bounds.bottom().round() as u32 {
        for x in bounds.left().round() as u32..bounds.right().round() as u32 {
            // A little off the centre, so that no pixel lies on an edge that two triangles share.
            let point = pos2(x as f32 + 0.503, y as f32 + 0.5011);
            let weights =
                [area(point, b, c), area(a, point, c), area(a, b, point)].map(|part| part / whole);
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let mix = |value: &dyn Fn(&Vertex) -> f32| -> f32 {
                corners
                    .iter()
                    .zip(weights)
                    .map(|(corner, weight)| weight * value(corner))
                    .sum()
            };
            // Text stands on whole pixels, so the nearest texel is the right one.
            let column = (mix(&|corner| corner.uv.x) * texture.width() as f32) as usize;
            let row = (mix(&|corner| corner.uv.y) * texture.height() as f32) as usize;
            let texel = texture[(
                column.min(texture.width() - 1),
                row.min(texture.height() - 1),
            )];
            let source =
                |at: usize| mix(&|corner| corner.color[at].into()) * f32::from(texel[at]) / 255.0;
            let behind = 1.0 - source(3) / 255.0;
            for (at, channel) in picture.get_pixel_mut(x, y).0.iter_mut().enumerate() {
                *channel = (source(at) + behind * f32::from(*channel)).round() as u8;
            }
        }
    }
}
