"""Inputs and results of `timing-belt`."""

from beltdata.calc.case import Case
from beltdata.calc.fields import choice, listed, number, optional, reading
from beltdata.calc.result import Result, step


class TimingBeltCase(Case):
    application: str = choice("Kind of drive", ("linear", "omega", "vertical", "conveying"))
    belt: str | None = choice(
        "Without it, spliced for conveying and else open", ("open", "spliced"), default=None
    )
    pitch_mm: float | None = choice(
        "Without it, each is tried", listed("pitch_mm", "eagle_pd.belt_properties"), default=None
    )
    width_mm: float | None = optional("A standard width to check; without it the narrowest is chosen")
    driver_teeth: int | None = optional("Teeth of the driving pulley, Z1", least=1, whole=True)
    driver_diameter_mm: float | None = optional(
        "In place of driver_teeth: the nearest listed pulley is taken"
    )
    driven_teeth: int | None = optional("Teeth of the other pulley, if not the same", least=1, whole=True)
    centre_distance_mm: float | None = optional("Between the shafts, or between the clamps of an omega drive")
    driver_wrap_deg: float | None = optional("Wrap on the driving pulley, where idlers change it", most=360)
    driver_speed_rpm: float | None = optional("n1", least=0)
    belt_speed_m_per_s: float | None = optional("V, in place of driver_speed_rpm", least=0)
    load_kg: float | None = optional("Moving mass m; give this, torque_nm or power_kw")
    torque_nm: float | None = optional("Torque Mt on the driving pulley")
    power_kw: float | None = optional("Power P")
    acceleration_m_per_s2: float = number("Acceleration a of load_kg", default=0, least=0)
    guide: str | None = choice(
        "What the load slides or rolls on, for μ", listed("pairing", "eagle_pd.friction"), default=None
    )
    load_variation: str | None = choice(
        "For the safety factor", listed("load_variation", "eagle_pd.safety_factor"), default=None
    )
    inner_idler_mm: float | None = optional("Outside diameter of a flat idler on the toothed side")
    outer_idler_mm: float | None = optional("Outside diameter of a flat idler on the back")
    omega_offset_mm: float | None = optional("How far an omega drive's pulley stands off its idlers' centres")
    temperature_c: float | None = optional("Working temperature", least=-273)
    friction: float | None = reading("μ, in place of guide", least=0)
    safety_factor: float | None = reading("S, in place of load_variation", least=1)
    tooth_rating_n_per_cm: float | None = reading("Fs; needs pitch_mm")
    allowable_tension_n: float | None = reading("Fm; needs width_mm")
    min_teeth: float | None = reading("Fewest teeth of a pulley")
    min_inner_idler_mm: float | None = reading("Least inner idler")
    min_outer_idler_mm: float | None = reading("Least outer idler")
    min_spliced_length_mm: float | None = reading("Least length of a spliced belt")


class TimingBelt(Result):
    passing_pitches_mm: tuple[float, ...] | None = step(
        "Pitches that pass, when each is tried", "Scelta del passo"
    )
    passing_widths_mm: tuple[float, ...] | None = step("Their widths", "Scelta del passo")
    pitch_mm: float = step("Pitch p", "Scelta del passo")
    driver_teeth: int = step("Z1", "Pulegge")
    pitch_diameter_mm: float = step("D1 = Z1·p / π", "Pulegge")
    driver_speed_rpm: float = step("n1", "Formule utili")
    belt_speed_m_per_s: float = step("V = π·D1·n1", "Formule utili")
    effective_pull_n: float = step("Fe = m·a + m·g·μ, m·a + m·g, 2·Mt / D1 or P / V", "Tensione effettiva")
    torque_nm: float = step("Mt = Fe·D1 / 2", "Formule utili")
    power_kw: float = step("P = Fe·V", "Formule utili")
    safety_factor: float = step("S", "Tabella n. 4")
    teeth_in_mesh: int | None = step("Zm, whole teeth up to the most that count", "Larghezza")
    tooth_rating_n_per_cm: float | None = step("Fs at n1", "Resistenza della dentatura")
    min_width_mm: float | None = step("b = 10·S·Fe / (Zm·Fs)", "Larghezza")
    pretension_n: float = step("Least pretension Fp", "Pre-tensionamento")
    max_tension_n: float = step("Fp + Fe", "Carico massimo")
    width_mm: float | None = step("Belt width", "Larghezza")
    allowable_tension_n: float | None = step("Fm", "Resistenza alla trazione")
    elongation_mm_per_m: float | None = step("E, in proportion to Fe / Fm", "Allungamento")
    inner_idler_pitch_diameter_mm: float | None = step("Outside diameter + offset", "Formule utili")
    outer_idler_pitch_diameter_mm: float | None = step("Outside diameter + offset", "Formule utili")
    min_teeth: float = step("Fewest teeth of a pulley", "Caratteristiche")
    min_inner_idler_mm: float = step("Least inner idler", "Caratteristiche")
    min_outer_idler_mm: float = step("Least outer idler", "Caratteristiche")
    path_length_mm: float | None = step("Length along the pitch line", "Lunghezza")
    belt_teeth: int | None = step("Whole teeth of a spliced belt", "Lunghezza")
    length_mm: float | None = step("Belt length", "Lunghezza")
    belt_mass_g_per_m: float | None = step("Mass of the belt", "Caratteristiche")
    pulley_pitch_diameter_mm: float | None = step("The listed pulley: pitch diameter", "Pulegge")
    pulley_face_width_mm: float | None = step("The listed pulley: face width", "Pulegge")
    pulley_max_bore_mm: float | None = step("The listed pulley: greatest bore", "Pulegge")
    clamp_plate_a_mm: float | None = step("Clamp plate of an open belt: A", "Piastra di bloccaggio")
    clamp_plate_b_mm: float | None = step("Clamp plate: B", "Piastra di bloccaggio")
    clamp_plate_l_mm: float | None = step("Clamp plate: L", "Piastra di bloccaggio")
