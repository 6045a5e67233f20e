<?php
// The demo's service.

$metadata['https://library.example/sp'] = [
    'name' => ['en' => 'Library Portal', 'de' => 'Bibliotheksportal', 'fr' => 'Portail documentaire', 'ja' => '図書館ポータル', 'ar' => 'بوابة المكتبة'],
    'icon' => 'library.svg',
    'contacts' => [['contactType' => 'support', 'emailAddress' => 'help@library.example']],
    'AssertionConsumerService' => 'https://library.example/acs',
    'DiscoveryResponse' => 'https://demo.invalid/demo/service',
];
