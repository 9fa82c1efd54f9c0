using RuinService.Core.Caching;
using RuinService.Numerics;

namespace RuinService.Core.Distributions;

/// <summary>A phase-type or matrix-exponential law.</summary>
internal sealed class MatrixLaw(MatrixForm form) : DensityLaw
{
    private readonly Lazy<ExponentialLadder> _ladder = new(() => new ExponentialLadder(form.Generator));
    private readonly Lazy<Lu> _inverse = new(() => form.Resolvent(0));
    private readonly Lazy<(double Decay, double Frequency)> _spectrum = new(() => Spectrum(form));

    internal override double DecayRate => _spectrum.Value.Decay;

    internal override long PhaseCount => form.Order;

    protected override double Floor => 0;

    protected override double Ceiling => (750 + (5.0 * form.Order)) / DecayRate;

    public override double Moment(int order) => TiltedMoment(0, order);

    public override double Survival(double x) => x <= 0 ? 1 : Math.Clamp(At(x, form.Mass), 0, 1);

    public override double Cdf(double x)
    {
        double sum = 1 - Survival(x);
        if (sum < 1e-3 && x > 0)
        {
            sum = 0;
            Discretise(0, x, x, (_, weight) => sum += weight);
        }

        return sum;
    }

    public override double Density(double x) => x < 0 ? 0 : Math.Max(0, At(x, form.Exit));

    public override double LogDensity(double x) => Math.Log(Density(x));

    internal override double StopLoss(double retention) => Math.Max(0, At(retention, _inverse.Value.Solve(form.Mass)));

    internal override Distribution Scaled(double factor) =>
        new MatrixLaw(form with { Generator = form.Generator.Clone().Scale(1 / factor), Exit = Array.ConvertAll(form.Exit, rate => rate / factor) });

    internal override MatrixForm ToMatrixForm() => form;

    internal override double MgfExcess(double r, double from = 0, double to = double.PositiveInfinity)
    {
        if (r > 0 && r >= DecayRate)
        {
            return base.MgfExcess(r, from, to);
        }

        double[] column = form.Resolvent(-r).Solve(form.Mass);
        double Beyond(double x) => x <= 0 ? r * Vectors.Dot(form.Initial, column) : (Scalars.ExpMinusOne(r * x) * Survival(x)) + (r * Math.Exp(r * x) * At(x, column));
        return Between(Beyond, from, to) ?? base.MgfExcess(r, from, to);
    }

    internal override double TiltedMoment(double r, int order, double from = 0, double to = double.PositiveInfinity)
    {
        if ((order > 0 && !IsWhole(from, to)) || (r > 0 && r >= DecayRate))
        {
            return base.TiltedMoment(r, order, from, to);
        }

        Lu resolvent = r == 0 ? _inverse.Value : form.Resolvent(-r);
        double[] column = r == 0 ? form.Mass : resolvent.Solve(form.Exit);
        for (int k = 1; k <= order; k++)
        {
            column = resolvent.Solve(column);
            Vectors.Scale(column, k);
        }

        return Between(x => x <= 0 ? Vectors.Dot(form.Initial, column) : Math.Exp(r * x) * At(x, column), from, to) ?? base.TiltedMoment(r, order, from, to);
    }

    internal override void Describe(FingerprintWriter writer)
    {
        writer.Write(nameof(MatrixLaw), form.Initial);
        writer.Write(nameof(form.Exit), form.Exit);
        writer.Write(nameof(form.Generator), form.Generator.Cells);
    }

    // Fast phases die out as x grows, so the step may grow with it, as far as the slowest phase and any oscillation allow.
    protected override double Stride(double x, double most)
    {
        double grown = Math.Max(4 * _ladder.Value.Step, x * Math.Min(0.5, 2 / Math.Sqrt(form.Order)));
        return Math.Min(Math.Min(most, grown), 8 / Math.Max(DecayRate, _spectrum.Value.Frequency));
    }

    // The difference of two tails; null where it would cancel, or a factor has left the range of a double.
    private static double? Between(Func<double, double> beyond, double from, double to)
    {
        double outer = beyond(from), inner = double.IsFinite(to) ? beyond(to) : 0;
        return IsWhole(from, to) || (double.IsNormal(outer) && Math.Abs(inner) < 0.9 * Math.Abs(outer)) ? outer - inner : null;
    }

    private static (double Decay, double Frequency) Spectrum(MatrixForm form)
    {
        if (form.IsTriangular)
        {
            return (Enumerable.Range(0, form.Order).Min(i => -form.Generator[i, i]), 0);
        }

        if (form.IsPhaseType)
        {
            return (-Metzler.Perron(form.Generator).Value, 0);
        }

        var poles = Schur.EigenvaluesOf(ComplexMatrix.From(form.Generator));
        double decay = poles.Min(pole => -pole.Real);
        return (decay, poles.Max(pole => Math.Abs(pole.Imaginary) * Math.Min(1, 20 * decay / -pole.Real)));
    }

    private double At(double x, double[] column) => double.IsPositiveInfinity(x) ? 0 : Vectors.Dot(form.Initial, _ladder.Value.Apply(x, column));
}
