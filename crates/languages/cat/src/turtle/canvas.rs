//! The drawing: its figures, and pixels that catch up with them on demand.

use super::figure::{Figure, SIZE};
use super::{raster, svg};
use catena_engine::host::Picture;
use catena_values::{Fault, List, Result, Value};
use std::sync::Arc;
use tiny_skia::PixmapMut;

#[derive(Default)]
pub(super) struct Canvas {
    figures: List,
    picture: Option<Arc<Picture>>,
    /// How many of the figures are in the picture.
    painted: usize,
    /// Whether a window shows the picture, which must then be kept up to date.
    is_watched: bool,
}

impl Canvas {
    pub fn add(&mut self, figure: Figure) -> Result<()> {
        self.figures.push(Value::object(figure))?;
        self.paint_if_watched()
    }

    pub fn clear(&mut self) {
        self.figures = List::default();
        self.painted = 0;
        if let Some(picture) = &self.picture {
            picture.whiten();
        }
    }

    pub fn picture(&mut self) -> Arc<Picture> {
        self.picture.get_or_insert_with(|| Arc::new(Picture::white(SIZE as usize, SIZE as usize))).clone()
    }

    pub fn set_watched(&mut self, is_watched: bool) -> Result<()> {
        self.is_watched = is_watched;
        self.paint_if_watched()
    }

    pub fn to_svg(&self) -> Result<String> {
        svg::document(self.figures.iter().filter_map(Value::as_object))
    }

    pub fn encode_png(&mut self) -> Result<Vec<u8>> {
        self.paint()?;
        let png = as_pixmap(&mut self.picture().pixels()).as_ref().encode_png();
        png.map_err(|error| Fault::new(format!("cannot encode the picture: {error}")))
    }

    fn paint_if_watched(&mut self) -> Result<()> {
        if self.is_watched { self.paint() } else { Ok(()) }
    }

    fn paint(&mut self) -> Result<()> {
        let picture = self.picture();
        for figure in self.figures[self.painted..].iter().filter_map(Value::as_object) {
            raster::paint(figure, &mut as_pixmap(&mut picture.pixels()))?;
            self.painted += 1;
        }
        Ok(())
    }
}

fn as_pixmap(pixels: &mut [[u8; 4]]) -> PixmapMut<'_> {
    PixmapMut::from_bytes(pixels.as_flattened_mut(), SIZE, SIZE).expect("the picture has the canvas's size")
}
