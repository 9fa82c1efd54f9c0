using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.FirstPassage;

/// <summary>E[e^(−δW)·row·e^(cUW); W in a class], for a waiting time W of any law.</summary>
/// <remarks>With <c>needsTime</c> it also gives E[∫row·e^(Ux)dx over 0 ≤ x ≤ cW; W in the class]; δ is then 0.</remarks>
internal sealed class WaitAverage
{
    private const int FewAtoms = 4;

    private readonly ClaimClass _class;
    private readonly double _premium;
    private readonly Complex _discount;
    private readonly bool _needsTime;
    private readonly List<(PhaseForm Form, Complex[] AtFrom, Complex[] AtTo)> _rational = [];
    private readonly List<(double Wait, double Weight)> _atoms = [];
    private readonly List<(double Weight, Distribution Law)> _general = [];
    private readonly Dictionary<(double Start, double Width), Complex[]> _moments = [];
    private readonly Dictionary<double, double> _beyond = [];

    public WaitAverage(Distribution wait, ClaimClass group, double premium, Complex discount, bool needsTime, bool isCheck, CancellationToken cancellation)
    {
        (_class, _premium, _discount, _needsTime) = (group, premium, discount, needsTime);
        bool whole = group.From == 0 && double.IsPositiveInfinity(group.To);
        foreach (var (weight, law) in wait.Components)
        {
            // A class of a rational law is a difference of two tails, which would cancel if the class were rare.
            if (law.IsRational && (whole || (!needsTime && law.Probability(group.From, group.To) > 1e-2 * law.Survival(group.From))))
            {
                PhaseForm form = RationalPhases.Of(law, isCheck, cancellation).Single().Weighted(weight);
                Complex[] At(double time) => double.IsFinite(time) ? form.Advance(form.Initial, time, asRow: true, cancellation) : [];
                _rational.Add((form, At(group.From), At(group.To)));
            }
            else if (law is DiscreteLaw { Values.Length: <= FewAtoms } && !needsTime)
            {
                law.Discretise(group.From, group.To, 0, (time, mass) => _atoms.Add((time, weight * mass)));
            }
            else
            {
                _general.Add((weight, law));
            }
        }
    }

    public void Add(IFlowGenerator generator, Flow flow, Complex[] row, Complex[] end, Complex[] time)
    {
        foreach (var (form, atFrom, atTo) in _rational)
        {
            AddTail(generator, form, atFrom, flow.Advance(row, _premium * _class.From), Discounted(_class.From), end, time);
            if (atTo.Length > 0)
            {
                AddTail(generator, form, atTo, flow.Advance(row, _premium * _class.To), -Discounted(_class.To), end, time);
            }
        }

        foreach (var (wait, weight) in _atoms)
        {
            Vectors.AddScaled(end, weight * Discounted(wait), flow.Advance(row, _premium * wait));
        }

        if (_general.Count > 0)
        {
            AddByPanels(flow.Panels, row, end, time);
        }
    }

    private Complex Discounted(double time) => _discount.Real * time > 745 ? 0 : Complex.Exp(-_discount * time);

    // One shifted solve for each phase of the wait.
    private void AddTail(IFlowGenerator generator, PhaseForm form, Complex[] initial, Complex[] row, Complex factor, Complex[] end, Complex[] time)
    {
        var inflow = new Complex[form.Order][];
        Complex[] mass = _needsTime ? form.Mass() : [];
        Action<Span<Complex>>? solve = null;
        for (int j = 0, link = 0; j < form.Order; j++)
        {
            solve = j > 0 && form.Diagonal[j] == form.Diagonal[j - 1] ? solve! : generator.Resolvent((_discount - form.Diagonal[j]) / _premium);
            Complex[] held = inflow[j] ?? new Complex[row.Length];
            Vectors.AddScaled(held, factor * initial[j], row);
            solve(held);
            Vectors.AddScaled(end, form.Exit[j] / _premium, held);
            if (_needsTime)
            {
                Vectors.AddScaled(time, mass[j], held);
            }

            for (; link < form.Links.Length && form.Links[link].From == j; link++)
            {
                Vectors.AddScaled(inflow[form.Links[link].To] ??= new Complex[row.Length], form.Links[link].Rate / _premium, held);
            }
        }
    }

    private void AddByPanels(PanelFlow flow, Complex[] row, Complex[] end, Complex[] time)
    {
        double last = Math.Min(_class.To, _general.Max(part => part.Law.Maximum) * (1 + 1e-9));
        var sum = new Complex[row.Length];
        foreach (Panel panel in flow.March(row, _premium * last))
        {
            // The last panel is closed at the class's own bound, which dividing by the premium might miss by a rounding.
            bool isLast = panel.Start + panel.Width >= _premium * last * (1 - 1e-14);
            double reached = isLast ? last : (panel.Start + panel.Width) / _premium;
            double beyond = isLast ? 0 : Beyond(reached);
            Complex[] moments = Moments(panel, reached, flow.Size + 1);
            Vectors.AddScaled(sum, 1, panel.Combine(moments.AsSpan(0, flow.Size)));
            if (_needsTime)
            {
                Vectors.AddScaled(time, panel.Width, panel.Combine(Integrated(moments, beyond)));
            }

            // Phase by phase, because a slight phase may be the one that rules the far tail.
            double rest = beyond * Math.Exp(-_discount.Real * reached) * 1e17;
            if (isLast || !(Exceeds(panel.End, rest, sum) || (_needsTime && Exceeds(panel.End, rest * panel.Width, time))))
            {
                break;
            }
        }

        Vectors.AddScaled(end, 1, sum);
    }

    private double Beyond(double wait) => _beyond.TryGetValue(wait, out double known)
        ? known
        : _beyond[wait] = _general.Sum(part => part.Weight * part.Law.Probability(Math.Max(wait, _class.From), _class.To));

    private static bool Exceeds(Complex[] values, double factor, Complex[] bounds)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (factor * values[k].Size() > bounds[k].Size())
            {
                return true;
            }
        }

        return false;
    }

    // The integrals of the Legendre polynomials against P(W > x), from their moments under W.
    private static Complex[] Integrated(Complex[] moments, double beyond) =>
        [.. Enumerable.Range(0, moments.Length - 1).Select(j => j == 0 ? ((moments[1] + moments[0]) / 2) + beyond : (moments[j + 1] - moments[j - 1]) / ((4 * j) + 2))];

    // They do not depend on Ψ, and successive iterations use the same panels.
    private Complex[] Moments(Panel panel, double reached, int count)
    {
        if (_moments.TryGetValue((panel.Start, panel.Width), out Complex[]? known))
        {
            return known;
        }

        double[] real = new double[count], imaginary = new double[count], legendre = new double[count];
        double from = Math.Max(_class.From, panel.Start / _premium), to = Math.Min(reached, from + (45 / _discount.Real));
        foreach (var (share, law) in _general)
        {
            law.Discretise(from, to, Math.Min(panel.Width / _premium, 16 / _discount.Size()), (wait, weight) =>
            {
                GaussRule.Legendre((2 * ((_premium * wait) - panel.Start) / panel.Width) - 1, legendre);
                Complex factor = share * weight * Discounted(wait);
                Vectors.AddScaled(real, factor.Real, legendre);
                Vectors.AddScaled(imaginary, factor.Imaginary, legendre);
            });
        }

        return _moments[(panel.Start, panel.Width)] = [.. real.Zip(imaginary, (re, im) => new Complex(re, im))];
    }
}
