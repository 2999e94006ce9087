//! A column that is kept as pages, each in memory, on disk, or both.

use crate::spill::{Extent, lock};
use crate::{Cell, NO_LANE, Outcome, Page, Store};
use catena_values::{Fault, memory};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// The page of every lane that is a multiple of this is noted.
const MILESTONE: usize = 256;
const BATCH: usize = 64;
/// So many are better picked page by page, even from memory.
const MANY_PICKS: usize = 8192;
/// About what a page takes even when it is on disk.
const BYTES_FOR_PAGE: usize = 160;

#[derive(Clone)]
struct Slot {
    lanes: Range<usize>,
    page: Option<Arc<Page>>,
    extent: Option<Arc<Extent>>,
}

/// The pages at one moment. A reader keeps this while it reads, so a page that is evicted meanwhile stays whole.
#[derive(Clone, Default)]
struct Pages {
    slots: Vec<Slot>,
    milestones: Vec<u32>,
    on_disk_only: usize,
    bytes: usize,
}

impl Pages {
    #[inline(always)]
    fn find(&self, lane: usize) -> usize {
        let mut index = self.milestones[lane / MILESTONE] as usize;
        // The first step is no jump, as it is hard to predict.
        index += usize::from(self.slots[index].lanes.end <= lane);
        while self.slots[index].lanes.end <= lane {
            index += 1;
        }
        index
    }

    #[inline(always)]
    fn place_of(&self, lane: usize) -> Option<(&Page, usize)> {
        let slot = &self.slots[self.find(lane)];
        Some((slot.page.as_deref()?, lane - slot.lanes.start))
    }

    fn len(&self) -> usize {
        self.slots.last().map_or(0, |last| last.lanes.end)
    }

    fn overhead(&self) -> usize {
        self.slots.len() * BYTES_FOR_PAGE + self.milestones.len() * size_of::<u32>()
    }
}

/// Only its machine's thread adds pages, evicts them and drops it. Any thread may read.
pub struct Stored {
    store: Arc<Store>,
    pages: Mutex<Arc<Pages>>,
    last_use: AtomicU64,
}

impl Stored {
    /// A column of no cells so far.
    pub fn new() -> Arc<Stored> {
        let store = Store::current();
        let column = Arc::new(Stored { last_use: store.now().into(), store, pages: Mutex::default() });
        column.store.register(&column);
        column
    }

    /// Adds a page at the end.
    pub fn push(&self, page: Page) -> Outcome<()> {
        page.check()?;
        let (start, bytes) = (self.len(), page.footprint());
        let end = start + page.len();
        if end == start {
            return Ok(());
        } else if end >= NO_LANE as usize {
            return Err(Fault::new(format!("a table has at most {} rows", NO_LANE - 1)).into());
        }
        memory::ensure(bytes + BYTES_FOR_PAGE + page.len() / 16)?;
        let mut guard = lock(&self.pages);
        let pages = Arc::make_mut(&mut guard);
        let overhead_before = pages.overhead();
        pages.milestones.resize(end.div_ceil(MILESTONE), pages.slots.len() as u32);
        pages.slots.push(Slot { lanes: start..end, page: Some(Arc::new(page)), extent: None });
        pages.bytes += bytes;
        let overhead = pages.overhead() - overhead_before;
        drop(guard);
        memory::charge(overhead);
        self.enter(bytes);
        Ok(())
    }

    fn enter(&self, bytes: usize) {
        self.store.resident.fetch_add(bytes, Relaxed);
        memory::charge(bytes);
        self.store.keep_within_share();
    }

    fn leave(&self, page: &Page) {
        self.store.resident.fetch_sub(page.footprint(), Relaxed);
        memory::credit(page.footprint());
    }

    fn snapshot(&self) -> Arc<Pages> {
        lock(&self.pages).clone()
    }

    pub(crate) fn len(&self) -> usize {
        lock(&self.pages).len()
    }

    /// The bytes of a cell on average.
    pub(crate) fn width(&self) -> usize {
        let pages = lock(&self.pages);
        pages.bytes / pages.len().max(1)
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        lock(&self.pages).on_disk_only == 0
    }

    pub(crate) fn note_use(&self) {
        self.last_use.store(self.store.now(), Relaxed);
    }

    pub(crate) fn last_use(&self) -> u64 {
        self.last_use.load(Relaxed)
    }

    pub(crate) fn evict_while(&self, is_short: impl Fn() -> bool) {
        let mut guard = lock(&self.pages);
        if !is_short() || guard.on_disk_only == guard.slots.len() {
            return;
        }
        let pages = Arc::make_mut(&mut guard);
        for slot in &mut pages.slots {
            let Some(page) = &slot.page else { continue };
            if slot.extent.is_none() {
                slot.extent = self.store.write(page).map(Arc::new);
            }
            if slot.extent.is_some() {
                self.leave(page);
                slot.page = None;
                pages.on_disk_only += 1;
            }
            if !is_short() {
                break;
            }
        }
    }

    fn page_in(&self, slot: &Slot) -> Outcome<Arc<Page>> {
        match (&slot.page, &slot.extent) {
            (Some(page), _) => Ok(page.clone()),
            (None, extent) => {
                Ok(Arc::new(self.store.read(extent.as_ref().expect("a page is evicted once it is written"))?))
            }
        }
    }

    /// The cells of some lanes in a row, of which there is at least one.
    pub(crate) fn read(&self, lanes: Range<usize>) -> Outcome<Arc<Page>> {
        let pages = self.snapshot();
        let slots = &pages.slots[pages.find(lanes.start)..=pages.find(lanes.end - 1)];
        if slots[0].lanes == lanes {
            return self.page_in(&slots[0]);
        }
        let mut joined = Page::default();
        for slot in slots {
            let (first, end) = (slot.lanes.start, slot.lanes.end.min(lanes.end));
            joined.extend(&*self.page_in(slot)?, lanes.start.saturating_sub(first)..end - first);
        }
        Ok(Arc::new(joined))
    }

    /// The cells of any lanes.
    pub(crate) fn pick(&self, lanes: &[u32]) -> Outcome<Page> {
        let pages = self.snapshot();
        if pages.on_disk_only > 0 || lanes.len() > MANY_PICKS {
            return self.pick_page_by_page(&pages, lanes);
        }
        let first = pages.slots.first().and_then(|slot| slot.page.as_ref());
        let mut picked = first.map_or_else(Page::default, |page| page.blank(lanes.len()));
        // Each loop is short, so that the processor sees many of its misses of the cache at once.
        let (mut places, mut cells) = ([None; BATCH], [Cell::Null; BATCH]);
        for batch in lanes.chunks(BATCH) {
            for (place, lane) in places.iter_mut().zip(batch) {
                *place = (*lane != NO_LANE).then(|| pages.place_of(*lane as usize)).flatten();
            }
            for (cell, place) in cells.iter_mut().zip(&places[..batch.len()]) {
                *cell = place.map_or(Cell::Null, |(page, index): (&Page, usize)| page.cell(index));
            }
            for cell in &cells[..batch.len()] {
                picked.push_picked(*cell);
            }
        }
        Ok(picked)
    }

    /// Reads each page at most once, and then puts the cells in order.
    fn pick_page_by_page(&self, pages: &Pages, lanes: &[u32]) -> Outcome<Page> {
        // The positions of the picks, in the order of their pages.
        let page_numbers: Vec<u32> = lanes
            .iter()
            .map(|lane| if *lane == NO_LANE { pages.slots.len() } else { pages.find(*lane as usize) } as u32)
            .collect();
        let mut next = vec![0; pages.slots.len() + 2];
        for number in &page_numbers {
            next[*number as usize + 1] += 1;
        }
        for number in 1..next.len() {
            next[number] += next[number - 1];
        }
        let (mut sorted, mut places) = (vec![0; lanes.len()], page_numbers);
        for (place, lane) in places.iter_mut().zip(lanes) {
            let position = &mut next[*place as usize];
            sorted[*position as usize] = *lane;
            *place = if *lane == NO_LANE { NO_LANE } else { *position };
            *position += 1;
        }
        let mut found = Page::default();
        for (slot, end) in pages.slots.iter().zip(next) {
            let wanted = &sorted[found.len()..end as usize];
            if wanted.is_empty() {
                continue;
            }
            catena_values::limits::still_running()?;
            let page = self.page_in(slot)?;
            if found.is_empty() {
                found = page.blank(lanes.len());
            }
            if wanted.len() * 16 > page.len() {
                page.fetch();
            }
            for lane in wanted {
                found.push_picked(page.cell(*lane as usize - slot.lanes.start));
            }
        }
        found.check()?;
        Ok(found.pick(&places))
    }

    /// The page of a lane and the place in it, for its machine's thread. The page stays in memory for the next lane.
    #[inline]
    pub(crate) fn locate(&self, lane: usize) -> Outcome<(Arc<Page>, usize)> {
        let guard = lock(&self.pages);
        let index = guard.find(lane);
        let place = lane - guard.slots[index].lanes.start;
        if let Some(page) = &guard.slots[index].page {
            return Ok((page.clone(), place));
        }
        drop(guard);
        Ok((self.bring_back(index)?, place))
    }

    #[cold]
    fn bring_back(&self, index: usize) -> Outcome<Arc<Page>> {
        let page = self.page_in(&self.snapshot().slots[index])?;
        self.note_use();
        if memory::ensure(page.footprint()).is_ok() {
            let mut guard = lock(&self.pages);
            let pages = Arc::make_mut(&mut guard);
            pages.slots[index].page = Some(page.clone());
            pages.on_disk_only -= 1;
            drop(guard);
            self.enter(page.footprint());
        }
        Ok(page)
    }
}

impl Drop for Stored {
    fn drop(&mut self) {
        let pages = self.snapshot();
        for page in pages.slots.iter().filter_map(|slot| slot.page.as_ref()) {
            self.leave(page);
        }
        memory::credit(pages.overhead());
    }
}
