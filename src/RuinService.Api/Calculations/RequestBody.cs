using System.Buffers;
using System.IO.Pipelines;
using Microsoft.Net.Http.Headers;
using RuinService.Api.Binding;
using RuinService.Api.Replies;
using static System.FormattableString;

namespace RuinService.Api.Calculations;

/// <summary>Reads the body of a request within the size limit.</summary>
internal static class RequestBody
{
    // What clients send when told nothing: curl -d says it is a form, and fetch says it is text.
    private static readonly string[] TakenAsJson = ["application/json", "application/x-www-form-urlencoded", "text/plain", "text/json", "application/octet-stream"];

    /// <exception cref="RefusalException">415: the body is declared to be something else.</exception>
    public static void RequireJson(HttpRequest request)
    {
        string? declared = request.ContentType;
        bool isJson = declared is null or "" or "application/json"
            || (MediaTypeHeaderValue.TryParse(declared, out var type)
                && (type.Suffix.Equals("json", StringComparison.OrdinalIgnoreCase) || TakenAsJson.Contains(type.MediaType.Value, StringComparer.OrdinalIgnoreCase)));
        if (!isJson)
        {
            throw new RefusalException(StatusCodes.Status415UnsupportedMediaType, $"Content-Type is {Faults.Shorten(declared!)}; send application/json.");
        }
    }

    /// <exception cref="RefusalException">413: the body is too large. 415: it is compressed.</exception>
    public static async ValueTask<ReadOnlyMemory<byte>> ReadAsync(HttpRequest request, Limits limits)
    {
        if (request.Headers.ContentEncoding is [string encoding, ..] && !encoding.Equals("identity", StringComparison.OrdinalIgnoreCase))
        {
            throw new RefusalException(StatusCodes.Status415UnsupportedMediaType, $"Content-Encoding is {Faults.Shorten(encoding)}; send the body as it is.");
        }

        RequireWithin(request.ContentLength ?? 0, limits);

        // A declared length reserves little, so that an idle connection cannot hold much memory.
        var body = new ArrayBufferWriter<byte>((int)Math.Clamp(request.ContentLength ?? 4096, 1, 1 << 16));
        PipeReader reader = request.BodyReader;
        while (true)
        {
            ReadResult read = await reader.ReadAsync();
            try
            {
                RequireWithin(body.WrittenCount + read.Buffer.Length, limits);
                foreach (ReadOnlyMemory<byte> segment in read.Buffer)
                {
                    segment.Span.CopyTo(segment.IsEmpty ? [] : body.GetSpan(segment.Length));
                    body.Advance(segment.Length);
                }
            }
            finally
            {
                reader.AdvanceTo(read.Buffer.End);
            }

            if (read.IsCompleted)
            {
                return body.WrittenMemory;
            }
        }
    }

    public static Refusal TooLarge(Limits limits) =>
        Refusal.Of(StatusCodes.Status413PayloadTooLarge, Invariant($"The body is too large; the limit is {limits.BodyBytes} bytes (setting Limits:BodyBytes)."));

    private static void RequireWithin(long bytes, Limits limits)
    {
        if (bytes > limits.BodyBytes)
        {
            throw new RefusalException(TooLarge(limits));
        }
    }
}
