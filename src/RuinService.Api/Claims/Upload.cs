using System.Text;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;
using RuinService.Api.Claims.Reading;
using RuinService.Api.Replies;

namespace RuinService.Api.Claims;

/// <summary>Takes the file and the options out of a multipart form, in memory: the framework's form reader needs a writable disk.</summary>
internal static class Upload
{
    private const int MostParts = 32;
    private const int LongestOption = 1000;

    /// <summary>Null unless the request is a multipart form.</summary>
    public static string? Boundary(HttpRequest request) =>
        MediaTypeHeaderValue.TryParse(request.ContentType, out var type) && type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase) && type.Boundary.Length > 0
            ? HeaderUtilities.RemoveQuotes(type.Boundary).Value
            : null;

    /// <exception cref="RefusalException">The form is broken, or does not hold exactly one file.</exception>
    public static async Task<(byte[] File, QueryString Options)> ReadAsync(string boundary, ReadOnlyMemory<byte> body)
    {
        List<byte[]> files = [];
        var options = QueryString.Empty;
        try
        {
            var reader = new MultipartReader(boundary, new MemoryStream(body.ToArray()));
            for (int parts = 0; await reader.ReadNextSectionAsync() is { } section; parts++)
            {
                using var content = new MemoryStream();
                await section.Body.CopyToAsync(content);
                ContentDispositionHeaderValue? part = section.GetContentDispositionHeader();
                string name = part?.Name.Value ?? "";
                if (part?.IsFileDisposition() == true || name == UnreadableFileException.File)
                {
                    files.Add(content.ToArray());
                }
                else
                {
                    options = content.Length <= LongestOption && parts < MostParts && name.Length > 0
                        ? options.Add(name, Encoding.UTF8.GetString(content.ToArray()))
                        : throw Fault("comes with form fields that are no options. Send the file in a part named file.");
                }

                if (files.Count > 1)
                {
                    throw Fault("is given more than once; upload one file at a time.");
                }
            }
        }
        catch (Exception broken) when (broken is IOException or InvalidDataException or ArgumentException)
        {
            throw Fault("is not in a well-formed multipart form. Upload it again, or send it as the body with another Content-Type.");
        }

        return (files.Count == 1 ? files[0] : throw Fault("is missing from the form. With curl, upload it as -F file=@claims.csv."), options);
    }

    private static RefusalException Fault(string reason) => new(Refusal.Invalid(UnreadableFileException.File, reason));
}
