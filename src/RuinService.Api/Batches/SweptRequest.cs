using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using RuinService.Api.Binding;
using RuinService.Api.Calculations;
using RuinService.Api.Replies;

namespace RuinService.Api.Batches;

/// <summary>A request with one number that can be set, named by a JSON Pointer (RFC 6901).</summary>
internal sealed class SweptRequest
{
    private static readonly JsonSerializerOptions Deep = new() { MaxDepth = 256 };

    private readonly string _route;
    private readonly JsonObject _root;
    private readonly Action<double> _set;

    /// <exception cref="RefusalException">The pointer leads to no place for a number.</exception>
    public SweptRequest(SweepRequest sweep)
    {
        (_route, _root) = (sweep.Route, Parse(sweep.Request));
        string[] steps = sweep.Pointer.Split('/');
        if (steps is not ["", _, ..])
        {
            throw Fault(sweep, "it must start with a slash, as /model/premiumRate does.");
        }

        JsonNode parent = _root;
        foreach (string step in steps[1..^1])
        {
            parent = Child(parent, step) ?? throw Missing(sweep, parent, step);
        }

        string last = steps[^1];
        if (Child(parent, last) is { } present && present.GetValueKind() != JsonValueKind.Number)
        {
            throw Fault(sweep, present is JsonArray ? $"that is a list. Point at one entry, such as {Faults.Shorten(sweep.Pointer)}/0." : "what stands there is not a number.");
        }

        _set = parent switch
        {
            JsonObject fields => value => fields[Unescaped(last)] = value,
            JsonArray entries when Index(entries, last) is int index => value => entries[index] = value,
            _ => throw Missing(sweep, parent, last),
        };
    }

    /// <summary>The number of surpluses or targets of a request that has passed its checks.</summary>
    public double Points => ((_root["surplus"] ?? _root["targets"]) as JsonArray)?.Count ?? _root["surplusGrid"]?["points"]?.GetValue<double>() ?? 0;

    public Submission With(double value)
    {
        _set(value);
        return new Submission(_route, JsonSerializer.SerializeToUtf8Bytes(_root, Deep));
    }

    /// <summary>Makes the later values draw the same random numbers.</summary>
    public void KeepSeed(long? seed)
    {
        if (seed is not null)
        {
            (_root["simulation"] ??= new JsonObject())["seed"] ??= seed;
        }
    }

    private static JsonObject Parse(JsonElement request)
    {
        try
        {
            var options = new JsonDocumentOptions { AllowDuplicateProperties = false, MaxDepth = Deep.MaxDepth };
            return JsonNode.Parse(JsonSerializer.Serialize(request, Deep), documentOptions: options) as JsonObject ?? throw new RefusalException(Refusal.Invalid("request", "must be an object: the body that the route takes."));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw new RefusalException(Refusal.Invalid("request", "has a field twice or a string that is not valid Unicode."));
        }
    }

    private static JsonNode? Child(JsonNode parent, string step) => parent switch
    {
        JsonObject fields => fields[Unescaped(step)],
        JsonArray entries when Index(entries, step) is int index => entries[index],
        _ => null,
    };

    private static int? Index(JsonArray entries, string step) => int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < entries.Count ? index : null;

    private static string Unescaped(string step) => step.Replace("~1", "/", StringComparison.Ordinal).Replace("~0", "~", StringComparison.Ordinal);

    private static RefusalException Missing(SweepRequest sweep, JsonNode parent, string step) => Fault(sweep, $"the request has no \"{Faults.Shorten(step)}\" there, only " + parent switch
    {
        JsonObject fields => $"the fields {string.Join(", ", fields.Take(20).Select(field => Faults.Shorten(field.Key)))}.",
        JsonArray entries => $"a list of {entries.Count}, counted from 0.",
        _ => "a single value.",
    });

    private static RefusalException Fault(SweepRequest sweep, string reason) => new(Refusal.Invalid("pointer", $"is \"{Faults.Shorten(sweep.Pointer)}\"; {reason}"));
}
