using System.Numerics;
using RuinService.Core.Distributions;
using RuinService.Core.Engines.Phases;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Questions.Asymptotics;

/// <summary>A pole of the claims' moment generating functions.</summary>
/// <param name="Rate">Where it is.</param>
/// <param name="Phases">How many phases have this rate.</param>
/// <param name="Degree">How many a minimal representation needs. Each of these brings one Lundberg root.</param>
internal sealed record ClaimPole(Complex Rate, int Phases, int Degree);

/// <summary>Finds the poles of rational claims from their Laurent series, since the eigenvalues that surplus phases add scatter too widely to be recognised.</summary>
internal static class ClaimPoles
{
    private const double SameRate = 1e-11;

    public static ClaimPole[] Of(Arrivals arrivals, CancellationToken cancellation)
    {
        // The weight of a claim class depends on the root, so any weights will do that cancel nothing.
        IEnumerable<ClaimStream> streams = arrivals is RenewalArrivals renewal
            ? renewal.Classes.Select(group => new ClaimStream(group.Claim, [1 / (Math.PI + group.Index)], [1]))
            : arrivals.Matrices!.Streams;
        Part[] parts =
        [
            .. streams.SelectMany(stream => RationalPhases.Of(stream.Law, isCheck: false, cancellation).Zip(
                stream.Law.Components, (form, part) => new Part(stream, form, part.Law is GammaLaw || part.Law.ToMatrixForm().IsTriangular ? 0 : part.Weight))),
        ];

        List<Complex> rates = [];
        foreach (Complex rate in parts.SelectMany(part => part.Form.Diagonal).Distinct().Select(entry => -entry))
        {
            if (!rates.Exists(known => IsAt(-rate, known)))
            {
                rates.Add(rate);
            }
        }

        return [.. rates.Select(rate => Pole(rate, [.. parts.Where(part => part.PhasesAt(rate) > 0)], cancellation))];
    }

    private static bool IsAt(Complex diagonal, Complex rate) => (diagonal + rate).Size() <= SameRate * rate.Size();

    private static ClaimPole Pole(Complex rate, Part[] parts, CancellationToken cancellation)
    {
        int depth = parts.Max(part => part.PhasesAt(rate));
        List<Dictionary<int, PowerSeries>> rows = [.. parts[0].Stream.Rates.Select(_ => new Dictionary<int, PowerSeries>())];
        foreach (Part part in parts)
        {
            cancellation.ThrowIfCancellationRequested();
            PowerSeries principal = Principal(part, rate, depth);
            int to = Array.IndexOf(part.Stream.Next, 1);
            for (int from = 0; from < rows.Count; from++)
            {
                if (part.Stream.Rates[from] > 0)
                {
                    (rows[from].GetValueOrDefault(to) ?? (rows[from][to] = new PowerSeries(depth))).Add(principal, part.Stream.Rates[from]);
                }
            }
        }

        return new ClaimPole(rate, parts.Sum(part => part.PhasesAt(rate)), PowerSeries.PoleDegree(rows, cancellation));
    }

    // z^depth·e^(−α·payment)·E[e^(αX)] in z = 1 − α/rate, by back substitution.
    private static PowerSeries Principal(Part part, Complex rate, int depth)
    {
        PhaseForm form = part.Form;
        var columns = new PowerSeries[form.Order];
        var transform = new PowerSeries(depth);
        for (int i = form.Order - 1, link = form.Links.Length - 1; i >= 0; i--)
        {
            bool isPole = IsAt(form.Diagonal[i], rate);
            var column = columns[i] = new PowerSeries(2 * depth);
            int start = depth - (isPole ? 1 : 0);
            (column.Values[start], column.Sizes[start]) = (form.Exit[i] / rate, (form.Exit[i] / rate).Magnitude);
            for (; link >= 0 && form.Links[link].From == i; link--)
            {
                column.Add(columns[form.Links[link].To], form.Links[link].Rate / rate, start - depth);
            }

            if (!isPole)
            {
                column.DivideBy((-form.Diagonal[i] - rate) / rate);
            }

            transform.Add(column, form.Initial[i]);
        }

        for (int k = depth - part.PhasesAt(rate); k < depth; k++)
        {
            transform.Sizes[k] = Math.Max(part.Turned / 10, Math.Min(transform.Sizes[k], Math.Max(1, transform.Values[k].Magnitude)));
        }

        // Only the rank matters, so a large payment is cut down before it can underflow.
        Complex exponent = rate * Math.Min(part.Stream.Payment, 10 / rate.Magnitude), factor = Complex.Exp(-exponent);
        var paid = new PowerSeries(depth);
        for (int k = 0; k < depth; factor *= exponent / ++k)
        {
            paid.Add(transform, factor, k);
        }

        return paid;
    }

    // Turned is the weight of a form that a Schur step has filled with rounding, and 0 for one that is triangular as given.
    private sealed record Part(ClaimStream Stream, PhaseForm Form, double Turned)
    {
        public int PhasesAt(Complex rate) => Form.Diagonal.Count(entry => IsAt(entry, rate));
    }
}
