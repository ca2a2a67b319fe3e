//! Every colour, font and size of the window.

use std::sync::Arc;

use egui::epaint::text::VariationCoords;
use egui::style::{ScrollAnimation, ScrollStyle};
use egui::{
    Color32, Context, FontData, FontDefinitions, FontFamily, FontId, FontTweak, IconData, Shadow,
    Stroke, Style, TextStyle, Theme, Ui, vec2,
};

pub const RADIUS: u8 = 5;
pub const CONTROL_HEIGHT: f32 = 26.0;
pub const ROW_HEIGHT: f32 = 24.0;
pub const GAP: f32 = 8.0;

const STRONG: &str = "strong";

pub fn body() -> FontId {
    FontId::proportional(13.0)
}

pub fn small() -> FontId {
    FontId::proportional(11.5)
}

pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub fn mono() -> FontId {
    FontId::monospace(13.0)
}

pub fn small_mono() -> FontId {
    FontId::monospace(11.6)
}

/// A colour for text and marks, and the pale background that goes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tone {
    pub foreground: Color32,
    pub background: Color32,
}

/// The colours of the light or the dark theme.
pub struct Palette {
    pub pane: Color32,
    pub page: Color32,
    pub field: Color32,
    pub stripe: Color32,
    pub line: Color32,
    pub outline: Color32,
    pub text: Color32,
    pub quiet: Color32,
    pub faint: Color32,
    pub accent: Tone,
    pub on_accent: Color32,
    pub good: Tone,
    pub warning: Tone,
    pub error: Tone,
    /// The backgrounds that tell neighbouring fields apart in a memory map.
    pub values: [Color32; 6],
    pub system: Color32,
    pub fixed: Color32,
    /// Two shades in turn, for the fields of what is left over.
    pub left_over: [Color32; 2],
    /// Stronger colours, for the picture of a whole tag.
    pub left_over_mark: Color32,
    pub regions: [Color32; 7],
}

const fn rgb(hex: u32) -> Color32 {
    let [_, red, green, blue] = hex.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

const fn tone(foreground: u32, background: u32) -> Tone {
    Tone {
        foreground: rgb(foreground),
        background: rgb(background),
    }
}

pub const LIGHT: Palette = Palette {
    pane: rgb(0xF2_F4F7),
    page: rgb(0xFF_FFFF),
    field: rgb(0xFF_FFFF),
    stripe: rgb(0xF7_F8FA),
    line: rgb(0xDD_E1E7),
    outline: rgb(0xB4_BCC8),
    text: rgb(0x1A_2230),
    quiet: rgb(0x56_6173),
    faint: rgb(0x8C_96A5),
    accent: tone(0x1D_5BC6, 0xDF_EAFC),
    on_accent: rgb(0xFF_FFFF),
    good: tone(0x13_6B37, 0xDA_F2E2),
    warning: tone(0x87_5200, 0xFD_F0CF),
    error: tone(0xB8_2020, 0xFD_E4E2),
    values: [
        rgb(0xC9_DFFB),
        rgb(0xC9_EDD2),
        rgb(0xE3_D6FA),
        rgb(0xBF_EAEE),
        rgb(0xF9_D6E8),
        rgb(0xE2_EBB9),
    ],
    system: rgb(0xC3_CBD8),
    fixed: rgb(0xE9_ECF0),
    left_over: [rgb(0xFB_DFA2), rgb(0xFE_F1D2)],
    left_over_mark: rgb(0xEF_B23E),
    regions: [
        rgb(0x2E_9E63),
        rgb(0x7C_8AA0),
        rgb(0x56_6173),
        rgb(0x6A_A5F0),
        rgb(0xC8_6BA8),
        rgb(0x93_74DE),
        rgb(0x2B_A5B3),
    ],
};

pub const DARK: Palette = Palette {
    pane: rgb(0x17_1B22),
    page: rgb(0x1F_242D),
    field: rgb(0x12_161C),
    stripe: rgb(0x23_2933),
    line: rgb(0x31_3946),
    outline: rgb(0x4C_5768),
    text: rgb(0xE6_EAF0),
    quiet: rgb(0xA3_ADBC),
    faint: rgb(0x6F_7A8A),
    accent: tone(0x7C_AFFF, 0x22_3859),
    on_accent: rgb(0x0D_1A2E),
    good: tone(0x72_D899, 0x17_3A26),
    warning: tone(0xF2_C261, 0x40_3314),
    error: tone(0xFF_908A, 0x4A_2122),
    values: [
        rgb(0x23_426B),
        rgb(0x21_4D33),
        rgb(0x44_3569),
        rgb(0x18_4B53),
        rgb(0x5B_2D47),
        rgb(0x43_4B1E),
    ],
    system: rgb(0x4A_5569),
    fixed: rgb(0x2C_333F),
    left_over: [rgb(0x5E_4718), rgb(0x42_3517)],
    left_over_mark: rgb(0xC9_952F),
    regions: [
        rgb(0x45_B87C),
        rgb(0x6F_7D93),
        rgb(0x9A_A6B8),
        rgb(0x3F_76C4),
        rgb(0xC8_6BA8),
        rgb(0x9A_7CE3),
        rgb(0x37_B0BE),
    ],
};

pub fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode {
        &DARK
    } else {
        &LIGHT
    }
}

pub fn fonts() -> FontDefinitions {
    let inter = |weight: f32| {
        let tweak = FontTweak {
            coords: VariationCoords::new([(b"wght", weight)]),
            ..FontTweak::default()
        };
        FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)
    };
    let hack = FontData::from_static(epaint_default_fonts::HACK_REGULAR);
    let mut fonts = FontDefinitions::empty();
    for (name, data) in [
        ("text", inter(420.0)),
        (STRONG, inter(620.0)),
        ("mono", hack),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(data));
    }
    let families = [
        (FontFamily::Proportional, ["text", "mono"]),
        (FontFamily::Name(STRONG.into()), [STRONG, "mono"]),
        (FontFamily::Monospace, ["mono", "text"]),
    ];
    fonts.families = families
        .into_iter()
        .map(|(family, names)| (family, names.map(String::from).into()))
        .collect();
    fonts
}

pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.options_mut(|options| options.fallback_theme = Theme::Light);
    context.style_mut_of(Theme::Light, |style| apply(style, &LIGHT));
    context.style_mut_of(Theme::Dark, |style| apply(style, &DARK));
}

fn apply(style: &mut Style, palette: &Palette) {
    style.text_styles = [
        (TextStyle::Small, small()),
        (TextStyle::Body, body()),
        (TextStyle::Button, body()),
        (TextStyle::Heading, strong(16.0)),
        (TextStyle::Monospace, mono()),
    ]
    .into();
    style.animation_time = 0.0;
    style.scroll_animation = ScrollAnimation::none();
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(GAP, 6.0);
    style.spacing.button_padding = vec2(10.0, 4.0);
    style.spacing.interact_size.y = CONTROL_HEIGHT;
    style.spacing.icon_width = 13.0;
    style.spacing.tooltip_width = 340.0;
    style.spacing.scroll = ScrollStyle {
        bar_width: 8.0,
        foreground_color: false,
        ..ScrollStyle::solid()
    };
    // A jump to the end of a view that has just shrunk would bounce, and leave the next jump off
    // its mark.
    style.spacing.scroll.kinetic.rubber_band = false;

    let visuals = &mut style.visuals;
    visuals.panel_fill = palette.pane;
    visuals.window_fill = palette.page;
    visuals.window_stroke = Stroke::new(1.0, palette.outline);
    visuals.popup_shadow = Shadow {
        offset: [0, 3],
        blur: 10,
        spread: 0,
        color: Color32::from_black_alpha(50),
    };
    visuals.extreme_bg_color = palette.stripe;
    visuals.faint_bg_color = palette.stripe;
    visuals.text_edit_bg_color = Some(palette.field);
    visuals.weak_text_color = Some(palette.quiet);
    visuals.hyperlink_color = palette.accent.foreground;
    visuals.selection.bg_fill = palette.accent.background;
    visuals.selection.stroke = Stroke::new(1.5, palette.accent.foreground);
    visuals.text_cursor.stroke = Stroke::new(1.5, palette.text);
    // A blinking caret keeps a window without a graphics card repainting.
    visuals.text_cursor.blink = false;

    let widgets = &mut visuals.widgets;
    let states = [
        (
            &mut widgets.noninteractive,
            palette.pane,
            Stroke::new(1.0, palette.line),
        ),
        (
            &mut widgets.inactive,
            palette.page,
            Stroke::new(1.0, palette.outline),
        ),
        (
            &mut widgets.hovered,
            palette.accent.background,
            Stroke::new(1.0, palette.accent.foreground),
        ),
        (
            &mut widgets.active,
            palette.accent.background,
            Stroke::new(1.0, palette.accent.foreground),
        ),
        (
            &mut widgets.open,
            palette.accent.background,
            Stroke::new(1.0, palette.outline),
        ),
    ];
    for (state, background, stroke) in states {
        state.weak_bg_fill = background;
        state.bg_fill = palette.line;
        state.bg_stroke = stroke;
        state.fg_stroke = Stroke::new(1.2, palette.text);
        state.corner_radius = RADIUS.into();
        state.expansion = 0.0;
    }
}

pub fn icon() -> IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon.png"))
        .unwrap_or_default()
}
