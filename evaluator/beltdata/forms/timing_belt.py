"""Inputs and results of `timing-belt`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, flag, listed, number, optional, reading
from beltdata.calc.result import Result, step
from beltdata.forms import choices


class TimingBeltCase(Case):
    application: choices.Application = choice("Kind of drive")
    belt: choices.Joining | None = choice(
        "Open or spliced belt; without it, spliced for conveying and else open", default=None
    )
    pitch_mm: float | None = choice(
        "Pitch p; without it, each is tried", listed("pitch_mm", "eagle_pd.belt_properties"), default=None
    )
    width_mm: float | None = optional("Standard belt width; without it the narrowest is chosen")
    driver_teeth: int | None = optional("Teeth of the driving pulley, Z1", least=1, whole=True)
    driver_diameter_mm: float | None = optional(
        "Diameter of the driving pulley, in place of its teeth; the nearest listed one is taken"
    )
    driven_teeth: int | None = optional("Teeth of the other pulley, if not the same", least=1, whole=True)
    centre_distance_mm: float | None = optional("Distance between the shafts, or an omega drive's clamps")
    driver_wrap_deg: float | None = optional("Wrap on the driving pulley, where idlers change it", most=360)
    driver_speed_rpm: float | None = optional("Speed of the driving pulley, n1", least=0)
    belt_speed_m_per_s: float | None = optional("Belt speed V, in place of the pulley's", least=0)
    load_kg: float | None = optional("Moving mass m; give this, torque_nm or power_kw")
    torque_nm: float | None = optional("Torque Mt on the driving pulley")
    power_kw: float | None = optional("Power P")
    acceleration_m_per_s2: float = number("Acceleration a of load_kg", default=0, least=0)
    guide: choices.Guide | None = choice(
        "What the load slides or rolls on, for μ", listed("pairing", "eagle_pd.friction"), default=None
    )
    load_variation: choices.LoadVariation | None = choice(
        "Variation of the load, for the safety factor",
        listed("load_variation", "eagle_pd.safety_factor"),
        default=None,
    )
    inner_idler_mm: float | None = optional("Outside diameter of a flat idler on the toothed side")
    outer_idler_mm: float | None = optional("Outside diameter of a flat idler on the back")
    omega_offset_mm: float | None = optional("How far an omega drive's pulley stands off its idlers' centres")
    temperature_c: float | None = optional("Working temperature; without it, a room's", least=-273)
    peak_temperature_c: float | None = optional("Highest temperature for short periods", least=-273)
    aggressive_chemicals: bool = flag("Acids, alkalis or solvents reach the belt")
    critical: bool = flag("The drive is critical, as where its failure would endanger people")
    friction: float | None = reading("Friction μ, in place of guide", "higher", least=0)
    safety_factor: float | None = reading("Safety factor S, in place of load_variation", "higher", least=1)
    tooth_rating_n_per_cm: float | None = reading("Tooth rating Fs; needs pitch_mm", "lower")
    allowable_tension_n: float | None = reading("Allowable tension Fm; needs width_mm", "lower")
    min_teeth: float | None = reading("Fewest teeth of a pulley", "higher")
    min_inner_idler_mm: float | None = reading("Least inner idler", "higher")
    min_outer_idler_mm: float | None = reading("Least outer idler", "higher")
    min_spliced_length_mm: float | None = reading("Least length of a spliced belt", "higher")


class TimingBelt(Result):
    passing_pitches_mm: tuple[float, ...] | None = step(
        "Pitches that pass, when each is tried", "Scelta del passo"
    )
    passing_widths_mm: tuple[float, ...] | None = step("Widths of the pitches that pass", "Scelta del passo")
    pitch_mm: float | None = step("Pitch p", "Scelta del passo")
    driver_teeth: int | None = step("Teeth of the driving pulley, Z1", "Pulegge")
    pitch_diameter_mm: float | None = step(
        "Pitch diameter of the driving pulley, D1", "Pulegge", "driver_teeth * pitch_mm / pi"
    )
    driver_speed_rpm: float | None = step(
        "Speed of the driving pulley, n1",
        "Formule utili",
        "60000 * belt_speed_m_per_s / (pi * pitch_diameter_mm)",
    )
    belt_speed_m_per_s: float | None = step(
        "Belt speed V", "Formule utili", "pi * pitch_diameter_mm * driver_speed_rpm / 60000"
    )
    effective_pull_n: float | None = step("Effective pull Fe", "Tensione effettiva")
    torque_nm: float | None = step(
        "Torque Mt", "Formule utili", "effective_pull_n * pitch_diameter_mm / 2000"
    )
    power_kw: float | None = step("Power P", "Formule utili", "effective_pull_n * belt_speed_m_per_s / 1000")
    safety_factor: float | None = step("Safety factor S", "Tabella n. 4")
    driven_diameter_mm: float | None = step(
        "The other pulley's pitch diameter", "Pulegge", "driven_teeth * pitch_mm / pi"
    )
    open_wrap_deg: float | None = step(
        "Wrap on the driving pulley, with no idler",
        "Lunghezza",
        "2 * acos((driven_diameter_mm - pitch_diameter_mm) / (2 * centre_distance_mm))",
    )
    free_span_mm: float | None = step(
        "Free span",
        "Lunghezza",
        "sqrt(centre_distance_mm**2 - (driven_diameter_mm - pitch_diameter_mm)**2 / 4)",
    )
    teeth_in_mesh: int | None = step(
        "Teeth in mesh Zm, on the pulley with fewer",
        "Larghezza",
        "min(floor(pulley_teeth * wrap_deg / 360), max_teeth_in_mesh)",
    )
    rated_speed_rpm: float | None = step(
        "Speed of the driven pulley, which is the faster", "Resistenza della dentatura"
    )
    tooth_rating_n_per_cm: float | None = step(
        "Fs at the faster pulley's speed", "Resistenza della dentatura"
    )
    min_width_mm: float | None = step(
        "Least width b",
        "Larghezza",
        "10 * safety_factor * effective_pull_n / (teeth_in_mesh * tooth_rating_n_per_cm)",
    )
    pretension_n: float | None = step(
        "Least pretension Fp", "Pre-tensionamento", "linear_pretension_ratio * effective_pull_n"
    )
    max_tension_n: float | None = step(
        "Greatest tension", "Carico massimo", "pretension_n + effective_pull_n"
    )
    width_mm: float | None = step("Belt width", "Larghezza")
    allowable_tension_n: float | None = step("Allowable tension Fm", "Resistenza alla trazione")
    elongation_mm_per_m: float | None = step(
        "Elongation E",
        "Allungamento",
        "elongation_at_allowable_mm_per_m * effective_pull_n / allowable_tension_n",
    )
    inner_idler_pitch_diameter_mm: float | None = step("The inner idler at the pitch line", "Formule utili")
    outer_idler_pitch_diameter_mm: float | None = step("The outer idler at the pitch line", "Formule utili")
    min_teeth: float | None = step("Fewest teeth of a pulley", "Caratteristiche")
    min_inner_idler_mm: float | None = step("Least inner idler", "Caratteristiche")
    min_outer_idler_mm: float | None = step("Least outer idler", "Caratteristiche")
    path_length_mm: float | None = step(
        "Length along the pitch line", "Lunghezza", "2 * centre_distance_mm + pi * pitch_diameter_mm"
    )
    belt_teeth: int | None = step(
        "Whole teeth of a spliced belt", "Lunghezza", "ceil(path_length_mm / pitch_mm)"
    )
    length_mm: float | None = step("Belt length", "Lunghezza", "path_length_mm")
    belt_mass_g_per_m: float | None = step("Mass of the belt", "Caratteristiche")
    pulley_pitch_diameter_mm: float | None = step("The listed pulley: pitch diameter", "Pulegge")
    pulley_face_width_mm: float | None = step("The listed pulley: face width", "Pulegge")
    pulley_max_bore_mm: float | None = step("The listed pulley: greatest bore", "Pulegge")
    clamp_plate_a_mm: float | None = step("Clamp plate of an open belt: A", "Piastra di bloccaggio")
    clamp_plate_b_mm: float | None = step("Clamp plate: B", "Piastra di bloccaggio")
    clamp_plate_l_mm: float | None = step("Clamp plate: L", "Piastra di bloccaggio")
