using System.Numerics;
using RuinService.Core.Caching;
using RuinService.Core.Engines;
using RuinService.Core.Engines.FirstPassage;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>The roots of Lundberg's equation in the right half-plane, for rational claims, a constant premium and net profit.</summary>
/// <remarks>
/// They are the eigenvalues of −U, O(phases³). Those that only a redundant phase brings are dropped, and the rest are polished
/// on the equation itself, since a small or nearly repeated eigenvalue has few digits of its own.
/// </remarks>
internal sealed record LundbergRoots(Complex[] Values, double[] Errors) : ICacheable
{
    public long Bytes => 128 + (24L * Values.Length);

    public static LundbergRoots Of(RiskProcess process, Adjustment first, SolveContext context) =>
        Findings.Kept(process, 0, context, () => Find(process, first, context));

    private static LundbergRoots Find(RiskProcess process, Adjustment first, SolveContext context)
    {
        ClaimPole[] poles = ClaimPoles.Of(process.Arrivals, context.Cancellation);
        ComplexMatrix generator = PositiveLadder.Applies(process)
            ? ComplexMatrix.From(PositiveLadder.Of(process, 0, context).Generator)
            : CramerConstant.LadderOf(process, new Fidelity(CramerConstant.RationalAim, IsCheck: false), context).Ladder.ToDense();
        List<Complex> guesses = [.. Schur.EigenvaluesOf(generator, context.Cancellation).Select(value => -value)];
        void DropNearest(Complex point) => guesses.Remove(guesses.MinBy(guess => (guess - point).Magnitude));

        DropNearest(first.Value);
        foreach (ClaimPole pole in poles.SelectMany(pole => Enumerable.Repeat(pole, pole.Phases - pole.Degree)))
        {
            DropNearest(pole.Rate);
        }

        var equation = new LundbergEquation(process, context.Cancellation);
        foreach (ClaimPole pole in poles.Where(pole => pole.Degree > 1))
        {
            Unhuddle(guesses, pole, poles, equation);
        }

        // Off the real axis and apart, so that guesses can part ways where they should.
        Complex[] zeros = [0, first.Value, .. guesses.Select((guess, i) => guess * (1 + Complex.FromPolarCoordinates(1e-10, i + 1)))];
        double[] errors = Aberth.Polish(
            alpha => poles.Aggregate(equation.LogSlope(alpha), (sum, pole) => sum + (pole.Degree / (alpha - pole.Rate))), zeros, known: 2, context.Cancellation);
        errors[1] = first.Error;
        for (int i = 2; i < zeros.Length; i++)
        {
            // The equation overflows only between a root and the pole that it huddles around.
            errors[i] = double.IsNaN(errors[i]) ? (2 * poles.Min(pole => (pole.Rate - zeros[i]).Magnitude)) + (64 * Scalars.Epsilon * zeros[i].Magnitude) : errors[i];
        }

        var roots = Symmetric([.. zeros.Zip(errors).Skip(1)]).OrderBy(root => root.Value.Real).ThenBy(root => root.Value.Imaginary).ToArray();
        return new LundbergRoots(Array.ConvertAll(roots, root => root.Value), Array.ConvertAll(roots, root => root.Error));
    }

    // Where Ψ spans many orders, eigenvalues come out at a repeated pole. Their roots lie around it, where it no longer rules the equation.
    private static void Unhuddle(List<Complex> guesses, ClaimPole pole, ClaimPole[] poles, LundbergEquation equation)
    {
        double size = pole.Rate.Magnitude, radius = size / 2;
        bool IsInside(Complex alpha) => !(((alpha - pole.Rate) * equation.LogSlope(alpha)).Real > 0.5 - pole.Degree);
        int[] huddled =
        [
            .. Enumerable.Range(0, guesses.Count).Where(i => (guesses[i] - pole.Rate).Magnitude < 1e-7 * size
                || (pole.Degree > 10 && poles.MinBy(other => (other.Rate - guesses[i]).Magnitude) == pole && Complex.IsNaN(equation.LogSlope(guesses[i])))),
        ];
        while (huddled.Length > 0 && radius > 1e-15 * size && !IsInside(pole.Rate + new Complex(0, radius / 1.5)))
        {
            radius /= 1.5;
        }

        for (int k = 0; k < huddled.Length; k++)
        {
            guesses[huddled[k]] = pole.Rate + Complex.FromPolarCoordinates(radius, (Math.Tau * k / huddled.Length) + 0.3);
        }
    }

    // The equation is real, so a root is real or one of a conjugate pair.
    private static IEnumerable<(Complex Value, double Error)> Symmetric((Complex Value, double Error)[] roots)
    {
        var upper = roots.Where(root => root.Value.Imaginary > root.Error).ToArray();
        var real = roots.Where(root => Math.Abs(root.Value.Imaginary) <= root.Error).ToArray();
        return (2 * upper.Length) + real.Length == roots.Length && roots.All(root => root.Value.Real > 0 && root.Error < Verdict.Useless * root.Value.Magnitude)
            ? [.. real.Select(root => ((Complex)root.Value.Real, root.Error)), .. upper, .. upper.Select(root => (Complex.Conjugate(root.Value), root.Error))]
            : throw new NumericalException("They lie too close together to be told apart in double precision.");
    }
}
