using System.Numerics;

namespace RuinService.Numerics;

/// <summary>A linear map A that is cheap to apply and to solve with.</summary>
internal interface IFlowGenerator
{
    /// <summary>How much each component matters to the result.</summary>
    double[] Importance { get; }

    /// <summary>Roughly the rate at which each component settles.</summary>
    Complex[] Diagonal { get; }

    Complex[] Apply(Complex[] vector);

    /// <summary>A function that overwrites b with (shift − A)⁻¹b.</summary>
    Action<Span<Complex>> Resolvent(Complex shift);
}

/// <summary>Solves y′ = Ay by discontinuous Galerkin panels of high degree, which double in width as fast components die out.</summary>
/// <remarks>The method is L-stable, so rates may span any range. A panel of degree p costs p shifted solves and O(p²n).</remarks>
internal sealed class PanelFlow
{
    private const int MostPanels = 200_000;
    private const int CrossingPanels = 9;
    private const double Stiff = 1000;

    private readonly IFlowGenerator _generator;
    private readonly PanelBasis _basis;
    private readonly double _tolerance;
    private readonly CancellationToken _cancellation;
    private readonly Dictionary<double, Action<Span<Complex>>[]> _solvers = [];
    private ComplexMatrix? _stages;

    /// <param name="generator">A.</param>
    /// <param name="tolerance">The relative error to aim at inside each panel.</param>
    /// <param name="extraDegree">Raises the degree, to give a second opinion.</param>
    /// <param name="cancellation">Checked at each panel.</param>
    public PanelFlow(IFlowGenerator generator, double tolerance, int extraDegree, CancellationToken cancellation)
    {
        _generator = generator;
        _tolerance = Math.Max(tolerance, 5e-14);
        _basis = PanelBasis.Of((int)Math.Max(8, 3 - (Math.Log(_tolerance) / 1.75)) + extraDegree);
        _cancellation = cancellation;
    }

    /// <summary>The number of Legendre coefficients in a panel.</summary>
    public int Size => _basis.Size;

    /// <summary>The panels from 0 to <paramref name="end"/>, which may be infinite. They stop early if the solution underflows.</summary>
    /// <remarks>All panels of a flow share their memory, so each must be used before the next is made.</remarks>
    public IEnumerable<Panel> March(Complex[] start, double end)
    {
        double x = 0, width = FirstWidth(start, end);
        for (int attempt = 0; x < end && x < 1e300 && Weigh(start) > 1e-305; attempt++)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (attempt > MostPanels || x + width == x)
            {
                throw new NumericalException("The solution varies too fast to follow.");
            }

            Panel panel = Step(x, Math.Min(width, end - x), start);
            double roughness = Roughness(panel, start);
            if (roughness > 1)
            {
                width = Scalars.PowerOfTwoBelow(0.99 * panel.Width);
                continue;
            }

            yield return panel;
            (start, x) = (panel.End, width >= end - x ? end : x + width);

            // The width doubles only where it divides the distance covered, which spaces out attempts that fail.
            width *= x / width % 2 == 0 && roughness < 0.25 ? 2 : 1;
        }
    }

    /// <summary>e^(Ax) times the start, and if asked for its integral from 0 to x.</summary>
    /// <remarks>
    /// A few equal panels share one factorisation and damp the fast components without following them.
    /// Whatever they get wrong and have not damped makes the last panel rough.
    /// </remarks>
    public (Complex[] End, Complex[] Integral) Cross(Complex[] start, double x, bool integrate)
    {
        bool isSmooth = false;
        var crossed = Follow(EqualPanels());
        return isSmooth ? crossed : Follow(March(start, x));

        IEnumerable<Panel> EqualPanels()
        {
            Complex[] from = start;
            for (int i = 0; i < CrossingPanels && x > 1e-280; i++)
            {
                _cancellation.ThrowIfCancellationRequested();
                Panel panel = Step(i * x / CrossingPanels, x / CrossingPanels, from);
                isSmooth = i == CrossingPanels - 1 && Roughness(panel, from) <= 1;
                yield return panel;
                from = panel.End;
            }
        }

        (Complex[], Complex[]) Follow(IEnumerable<Panel> panels)
        {
            Complex[] end = [.. start], integral = new Complex[integrate ? start.Length : 0];
            foreach (Panel panel in panels)
            {
                end = panel.End;
                Vectors.AddScaled(integral, panel.Width, integrate ? panel.Coefficient(0) : []);
            }

            return (end, integral);
        }
    }

    /// <summary>e^(Ax) times the start.</summary>
    public Complex[] Advance(Complex[] start, double x) => Cross(start, x, integrate: false).End;

    // The last coefficients, as a multiple of what the tolerance and rounding allow.
    private double Roughness(Panel panel, Complex[] start)
    {
        double tail = Math.Max(Weigh(panel.Coefficient(Size - 1)), Weigh(panel.Coefficient(Size - 2)) / 4), before = Weigh(start), after = Weigh(panel.End);
        return double.IsFinite(tail + after)
            ? tail / ((_tolerance * after) + (after > before / 50 ? 8 * Scalars.Epsilon * before : 0) + 1e-315)
            : throw new NumericalException("The solution overflowed.");
    }

    private double Weigh(Complex[] vector) => Vectors.WeightedSize(_generator.Importance, vector);

    // Components that are too slight to matter need not be resolved, however fast they are.
    private double FirstWidth(Complex[] start, double end)
    {
        double negligible = _tolerance * Weigh(start), fastest = 0;
        for (int k = 0; k < start.Length; k++)
        {
            fastest = _generator.Importance[k] * start[k].Size() > negligible ? Math.Max(fastest, _generator.Diagonal[k].Size()) : fastest;
        }

        return Scalars.PowerOfTwoBelow(Math.Clamp(Math.Min(4 / fastest, 2 * end), 1e-290, 1e290));
    }

    // Solves for the change from the start, so that a slow component loses nothing to rounding.
    private Panel Step(double x, double width, Complex[] start)
    {
        if (!_solvers.TryGetValue(width, out var solvers))
        {
            if (_solvers.Count > 3)
            {
                _solvers.Clear();
            }

            _solvers[width] = solvers = [.. _basis.Form.Eigenvalues.Select(shift => _generator.Resolvent(shift / width))];
        }

        // Where fast components are still alive, the slope is huge and its rounding would swamp the change. Then the value itself is solved for.
        Complex[] slope = _generator.Apply(start);
        bool isStiff = Weigh(slope) * width > Stiff * Weigh(start);
        ComplexMatrix stages = _stages ??= new ComplexMatrix(Size, start.Length);
        Span<Complex> weights = stackalloc Complex[Size];
        for (int j = Size - 1; j >= 0; j--)
        {
            Span<Complex> side = stages.Row(j);
            for (int l = j + 1; l < Size; l++)
            {
                weights[l] = -_basis.Form.Triangle[j, l] / width;
            }

            side.Clear();
            Vectors.AddScaled(side, isStiff ? _basis.Entering[j] / width : _basis.Constant[j], isStiff ? start : slope);
            Vectors.AddRows(side, weights[(j + 1)..], stages.Cells.AsSpan((j + 1) * start.Length));
            solvers[j](side);
        }

        return new Panel(x, width, isStiff ? new Complex[start.Length] : start, stages, _basis);
    }
}
