namespace SpiderHost.Engine.Downloading.Blocks;

/// <summary>
/// Phrases that tell why a page has nothing for the spider. They are written as <see cref="PageWords.Line"/> is.
/// </summary>
internal static class TellingPhrases
{
    public static string[] OfBlock { get; } =
        Split(
            """
            captcha, are you human, are you a human, are you a robot, not a robot, not a bot, you are human,
            you are a human, unusual traffic, automated access, automated requests, automated queries, bot detected,
            access denied, request blocked, request was blocked, request rejected, you have been blocked,
            temporarily blocked, too many requests, rate limit, rate limited, just a moment, checking your browser,
            pardon our interruption, under maintenance, down for maintenance, kein roboter, zugriff verweigert,
            zu viele anfragen, pas un robot, accès refusé, no soy un robot, no eres un robot, acceso denegado,
            accesso negato, acesso negado, не робот, доступ ограничен
            """
        );

    public static string[] OfNoContent { get; } =
        Split(
            """
            no results, no result, 0 results, no more, no items, no products, no matches, no records, no entries,
            no reviews, no posts, nothing found, nothing here, not found, none found, is empty, does not exist,
            no longer, withdrawn, discontinued, sold out, out of stock, been removed, been deleted, has expired,
            last page, keine ergebnisse, keine treffer, nicht gefunden, nicht mehr, aucun résultat, introuvable,
            sin resultados, no hay resultados, nessun risultato, nenhum resultado, geen resultaten, brak wyników,
            не найдено
            """
        );

    private static string[] Split(string list) => Array.ConvertAll(list.Split(','), PageWords.Normalize);
}
